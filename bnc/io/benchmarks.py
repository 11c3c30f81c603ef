"""The public benchmarks: where they are, who made them, and how they are usually set up."""

from dataclasses import dataclass
from typing import Literal

_GITHUB = "https://raw.githubusercontent.com"
_AP = "yassibra/HLP_Dataset/cc55b6ab33a31982a52cc0565cec202e24f72f2f/HLP-Dataset"
_AP_SIZES = (10, 20, 25, 40, 50, 100, 200)
_UPSTREAM = {
    **{f"ap/ap{n}.txt": f"{_AP}/{n}.3" for n in _AP_SIZES},
    **{f"ap/Fcost{kind}.{n}": f"{_AP}/Fcost{kind}.{n}" for n in _AP_SIZES for kind in "LT"},
    **{f"ap/Cap{kind}.{n}": f"{_AP}/Cap{kind}.{n}" for n in _AP_SIZES for kind in "LT"},
    "cab/cab25.txt": "ditb-ljw/2021-dissertation-project/72aa5e45c6ef06bce4bf694162730648ee4e195b/GA/CAB.txt",
    "cab/cab100.txt": "Institute-of-Transport-Logistics/bilevelpy/b611c2b061058d54548da28f99939c912d8be660"
    "/src/bilevelpy/data/datasets/cab100.txt",
    "tr/tr81.xlsx": "fjzs/turkey_network/566d94772b84063da7d2177a3534d73ba3d40389/src/data/data.xlsx",
}
URLS = {file: f"{_GITHUB}/{path}" for file, path in _UPSTREAM.items()}
SHA256 = {
    "ap/CapL.10": "8fec5c1e3c634da0032734d62897ae8fb5c75ddd94a9549b8970cf3586c18bc1",
    "ap/CapL.100": "39e38deb5718e342509e531c47431c00d0d77ee6f4b3ad1766e33a30d0ccee3f",
    "ap/CapL.20": "7d9fd5eaa19bbb5a7315ae95c768d09549298cf4ca51ccd63bd2ff226d00b967",
    "ap/CapL.200": "063255c6243ec6e719b3d932e8dc8233da6b5d7702f165b2a7cbc564f9abd58a",
    "ap/CapL.25": "fcc3f5706b35811a2f738bde4dd72c00f7ec7ba5ba92c626ed6e67f35415811e",
    "ap/CapL.40": "6a79c2823f042894abb2944ea550d774e96fb4f4ce41bcd9ee61c3ce6b8c8415",
    "ap/CapL.50": "9621f4824100113453768fc6f4400286549bc1febf6d34ff37095a105389ffa1",
    "ap/CapT.10": "2a60474a01de63cff18bfb0fa4e914af97dbd614bc7664d0c002568e975b6e86",
    "ap/CapT.100": "f77469ff2987d1d312864ca0b28f4d8cc2dcf37b52a677855eb2f5d198e6e702",
    "ap/CapT.20": "08a1cbc9af340dcff6eb433ed6f2bd57e98f0cb45de247276cb044132f28fa77",
    "ap/CapT.200": "261ff92e8f82e8cef13ca9d751c62a3fe08508e93f623d88005fed71d2f50ce8",
    "ap/CapT.25": "acd91ab5b0ab45a63b49609f7c5fb700243ff9da9d4dc66cb725b0af90b56ac5",
    "ap/CapT.40": "06fd01274d6bdce4d147700eb5c7b20cc2d5a79cd9d6996acf4b472ee6d9e1ae",
    "ap/CapT.50": "e3f792879d30205ab62ea97b793537e125a47be127d10d96935e7898eae7e078",
    "ap/FcostL.10": "a23c2df81ebc6f2b790813814c944c64723ee8feb4180fb007cf5b7b1cfcbbaa",
    "ap/FcostL.100": "4d81c5813de7e4857299a1a1422792b69b0ad6ca2827518f088c2a3c433efc2a",
    "ap/FcostL.20": "d9c0b2fdbfc7b9b1f0b4c90b4b250c6b9c042517c4c36c93aa4d7cd3eed9aee9",
    "ap/FcostL.200": "62c2a7ed50639946f4f68b2f1861c3319f64f9e2f04045ad75c17bd188abba71",
    "ap/FcostL.25": "0a030e2c9316b316616516d8dd1ca35eab69c66f4dfc3ed567d6f4b9deffc8cf",
    "ap/FcostL.40": "1a9590f0331bf3ed8b64df5c05a79e1b222db171f898b89a20a8820e080703ce",
    "ap/FcostL.50": "9750d727ebbe8b416a0061d9eaad638a0496dac841f4e6a2513631f2a4c326d5",
    "ap/FcostT.10": "2732b60f05e3943c99fde8faa72c9a074ffcc3f52231f2ad910e02e047f149e1",
    "ap/FcostT.100": "c3846bcfafcb6839b316d2d42d5645729a6fbc4a95e77e7f2188af66340ff15c",
    "ap/FcostT.20": "5a008df0ea4363e96361ebf31317b22a25817a16b9b29dff3d9cc94750a464ae",
    "ap/FcostT.200": "b5742862c82779c98380901b2e7073e83fece09b6849ad07cfc5928c91e0957b",
    "ap/FcostT.25": "21a65fee2fc2df0e2805b1b8b1f095e260045e10080cb96d05c451bad1d79e35",
    "ap/FcostT.40": "0e4520d8c023e4621c54808f11afc91fcceb5f6a401fcbf98b617af096f453f3",
    "ap/FcostT.50": "b16a25cea63d1cfd068c9ab4b501236de7bfd62bf01abf9c9e425e0ae4055992",
    "ap/ap10.txt": "e007d8682ab5fd65ccb601cc96dfe63355e7bb96de95943acefdf571d75902f8",
    "ap/ap100.txt": "79ba0203e20abebd079223d663b77781e238b2a4a0072faaa497861b185bfee7",
    "ap/ap20.txt": "c5687fd552c0c9d49d6210c66e193e248ce0881e0a091eb029ebd62a75c43fdb",
    "ap/ap200.txt": "fee61f01cc69bf4cd5db2955f752e1a09f3904ecfbcfb0f6797424bda4f971b9",
    "ap/ap25.txt": "fd9926890e69ecd7c909578e309b5e83febbf302ef1516ade968995b801e7de5",
    "ap/ap40.txt": "f50669dcc0adf3f18418c14e7d537587f5d7e8dd8aca22930ab385269636bb5c",
    "ap/ap50.txt": "6334a9b169eeb1cef54177cf6c8c75bf9137c2d6fad1ae39ee205a08e0a5a6ac",
    "cab/cab100.txt": "5624a18ce4eed9c7a287f93efc9d64925deef8e9ecc540984cdfc51d3ff5ac46",
    "cab/cab25.txt": "cb5460cbfec110bd3fa6257600a2c233dba6ac799266f2d20482ca068e0fe417",
    "tr/tr81.xlsx": "4faf9c1f99af4dbacaf46e6a3e40443e74a887baeba97c36fbd50f841177f679",
}


@dataclass(frozen=True)
class Benchmark:
    """A name that `fetch` knows: the upstream `files` that make it up, whom to credit, and how it is set up."""

    name: str
    family: Literal["ap", "cab", "tr"]
    files: tuple[str, ...]
    credit: str
    conventions: str

    @property
    def file_name(self) -> str:
        return self.name + (".txt" if self.family == "ap" else ".json")


_AP_CREDIT = "Australia Post data by Ernst and Krishnamoorthy (1996), from OR-Library"
_AP_CAPACITY_CREDIT = "Australia Post data by Ernst and Krishnamoorthy (1996, 1999), from OR-Library"
_KINDS = {"L": "loose", "T": "tight"}
_CAB_CONVENTIONS = "flows that sum to 1, hub costs of 100"
BENCHMARKS = {
    benchmark.name: benchmark
    for benchmark in (
        *(
            Benchmark(f"ap{n}{suffix}", "ap", (f"ap/ap{n}.txt", f"ap/Fcost{kind}.{n}"), _AP_CREDIT, f"{word} hub costs")
            for n in _AP_SIZES
            for suffix, kind, word in (("", "L", "loose"), ("t", "T", "tight"))
        ),
        *(
            Benchmark(
                f"ap{n}{costs}{capacities}".lower(),
                "ap",
                (f"ap/ap{n}.txt", f"ap/Fcost{costs}.{n}", f"ap/Cap{capacities}.{n}"),
                _AP_CAPACITY_CREDIT,
                f"{_KINDS[costs]} hub costs, {_KINDS[capacities]} capacities",
            )
            for n in _AP_SIZES
            for costs in _KINDS
            for capacities in _KINDS
        ),
        Benchmark("cab25", "cab", ("cab/cab25.txt",), "CAB data by O'Kelly (1987), from OR-Library", _CAB_CONVENTIONS),
        Benchmark(
            "cab100", "cab", ("cab/cab100.txt",), "100-node CAB data, from the bilevelpy project", _CAB_CONVENTIONS
        ),
        Benchmark(
            "tr81",
            "tr",
            ("tr/tr81.xlsx",),
            "Turkish network data by Tan and Kara (2007)",
            "flows that sum to 1, the data's own hub and link costs",
        ),
    )
}


def benchmark_named(name: str) -> Benchmark | None:
    """With or without a file's ending, in any letter case."""
    return BENCHMARKS.get(name.lower().removesuffix(".txt").removesuffix(".json"))
