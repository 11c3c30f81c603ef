"""The benchmark cases. Paths are relative to the data folder, whose layout docs/benchmarks.md gives."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Case:
    """One instance with its flags, and its time limit in seconds."""

    name: str
    arguments: str
    limit: float = 120
    four_index: bool = False
    """Whether the comparison tries the paper's formulation on it."""


def ap(n: int, costs: str = "L", alpha: float = 0.2) -> str:
    """The Australia Post data, with loose (L) or tight (T) hub costs."""
    return f"ap/ap{n}.txt --hub-costs ap/Fcost{costs}.{n} --alpha {alpha}"


def cab(n: int, alpha: float = 0.2) -> str:
    """The first n cities of the CAB data."""
    return f"cab/cab{25 if n <= 25 else 100}.txt --nodes {n} --normalize-flows --alpha {alpha}"


def clustered(n: int, draw: int = 1) -> str:
    """The backup model under one of the paper's own failure matrices."""
    return f"--model backup --failure failure/ProbGroupsN{n}_{draw}.txt"


def dear(data: str, hub: float, link: float, loop: float, lam: int) -> str:
    """A λ model with priced links."""
    return priced(data, hub, link, loop, f"--lambda {lam}")


def priced(data: str, hub: float, link: float, loop: float, model: str) -> str:
    """The data with one cost for all hubs, one for each unit of a link's length, and one for loops."""
    return f"{data} --hub-costs {hub} --link-cost-per-distance {link} --loop-cost {loop} {model}"


def generated(n: int, seed: int = 0) -> str:
    """Made by `bnc generate` when a case needs it."""
    return f"generated-{n}-{seed}.txt"


def tr(alpha: float) -> str:
    """The Turkish network."""
    return f"tr/tr81.xlsx --sheet flow=flow_original --normalize-flows --alpha {alpha}"


TR = tr(0.2)
LARGE = "--distance-scale 0.005 --alpha 0.2 --lambda 4"
P_HUB = "--alpha 0.75 --collection 3 --distribution 2 --no-handling --hub-costs 0 --link-costs 0 --model unprotected"
BACKUP = "--model backup --failure clustered"

USA = "large/USA423.txt --format flow-distance --normalize-flows"
SINGLE = "--model unprotected --allocation single --no-handling --link-costs 0"

# Priced as in the survey: the data, a hub's cost, and a link's for each unit of length.
_PLANNERS_DATA = {
    "AP25": ("ap/ap25.txt --normalize-flows --alpha 0.4", 0.5, 0.005),
    "CAB25": (cab(25), 30, 0.008),
    "AP50": ("ap/ap50.txt --normalize-flows --alpha 0.4", 0.6, 0.006),
    "CAB50": (cab(50, 0.4), 27, 0.006),
    "AP100": ("ap/ap100.txt --normalize-flows --alpha 0.4", 0.5, 0.004),
    "CAB100": (cab(100, 0.4), 30.8, 0.00816),
}
_PLANNERS_SPOKES = {
    "one home hub": "--allocation single --failure 0 --lost-cost inf",
    "capacity 30%": "--capacity 0.3 --failure 0 --lost-cost inf",
    "two hubs, failures": "--allocation 2 --failure 0.02 --hub-failure 0.01",
}

GROUPS = {
    "planner": [
        Case(f"{name}, {kind}", priced(data, hub, link, 0, f"--no-handling --model expected {spokes}"), 60)
        for kind, spokes in _PLANNERS_SPOKES.items()
        for name, (data, hub, link) in _PLANNERS_DATA.items()
    ],
    "not-euclidean": [
        Case("CAB100, α = 0.2, hubs 50", f"{cab(100)} --hub-costs 50 {SINGLE}"),
        Case("CAB100, α = 0.8, hubs 20", f"{cab(100, 0.8)} --hub-costs 20 {SINGLE}"),
        Case("TR81, α = 0.4, 6 hubs", f"{tr(0.4)} --hub-costs 0 --hubs 6 {SINGLE}"),
        Case("USA200, α = 0.5, hubs 20", f"{USA} --nodes 200 --alpha 0.5 --hub-costs 20 {SINGLE}"),
        Case("USA423, α = 0.5, hubs 20", f"{USA} --alpha 0.5 --hub-costs 20 {SINGLE}"),
    ],
    "hard": [
        Case("AP200, hubs 300, λ = 3", "ap/ap200.txt --alpha 0.2 --hub-costs 300 --lambda 3", 60),
        Case(
            "USA423, priced links, failures",
            priced(
                f"{USA} --alpha 0.4 --no-handling", 25, 0.004, 0, "--model expected --failure 0.02 --hub-failure 0.01"
            ),
            60,
        ),
    ],
    "growth": [Case(f"{n} generated nodes, λ = 4", f"{generated(n)} --lambda 4") for n in (25, 50, 100, 200, 300, 500)],
    "thousand": [
        Case(f"1000 generated nodes, seed {seed}", f"{generated(1000, seed)} --lambda 4", 60) for seed in range(3)
    ],
    "links": [
        Case("TR81, priced links", priced(tr(0.3), 15, 0.01, 5, "--lambda 2"), 60),
        Case("AP100, priced links", priced("ap/ap100.txt --alpha 0.3", 1500, 30, 100, "--lambda 3"), 60),
        Case("CAB100, priced links", priced(cab(100, 0.4), 15, 0.005, 2, "--lambda 3"), 60),
        Case("AP200, priced links", priced("ap/ap200.txt --alpha 0.3", 4000, 60, 300, "--lambda 2"), 60),
        Case("TR81, priced links, backup", priced(tr(0.3), 15, 0.01, 5, "--model backup"), 60),
    ],
    "expected": [
        Case(name, f"{arguments} --model expected")
        for name, arguments in {
            "CAB10": f"{cab(10)} --hub-costs 100",
            "CAB15": f"{cab(15)} --hub-costs 100",
            "AP25": ap(25),
            "AP25, hubs fail 5%": f"{ap(25)} --hub-failure 0.05",
            "CAB25, only hubs fail, 10%": f"{cab(25)} --hub-costs 100 --failure 0 --hub-failure 0.1",
            "CAB25, clustered": f"{cab(25)} --hub-costs 100 --failure failure/ProbGroupsN25_1.txt",
            "CAB15, priced links": priced(cab(15), 30, 0.02, 5, ""),
            "CAB25, priced links, no failures": priced(cab(25), 30, 0.02, 5, "--failure 0"),
            "CAB25, hubs 10, dear links, no failures": priced(cab(25), 10, 0.04, 0, "--no-handling --failure 0"),
            "CAB25, priced links, links fail 2%, hubs 1%": priced(
                cab(25), 30, 0.02, 5, "--failure 0.02 --hub-failure 0.01"
            ),
            "AP50, links fail 5%, hubs 1%": f"{ap(50)} --failure 0.05 --hub-failure 0.01",
            "TR81, priced links, no failures": priced(tr(0.3), 15, 0.01, 5, "--failure 0"),
            "AP100, priced links, no failures": priced("ap/ap100.txt --alpha 0.3", 1500, 30, 100, "--failure 0"),
        }.items()
    ],
    "many-hubs": [
        Case("AP200, hubs 1500", "ap/ap200.txt --alpha 0.2 --hub-costs 1500 --lambda 3"),
        Case("AP200, 20 hubs", f"ap/ap200.txt {P_HUB} --hubs 20"),
    ],
    # What five seconds give on AP200, where the optimum has many hubs.
    "early": [
        Case(name, f"ap/ap200.txt {arguments}", 5)
        for name, arguments in {
            "hubs 300, λ = 3": "--alpha 0.2 --hub-costs 300 --lambda 3",
            "hubs 20, λ = 4": "--alpha 0.2 --hub-costs 20 --lambda 4",
            "hubs 300, priced links": priced("--alpha 0.2", 300, 5, 20, ""),
            "50 hubs, unprotected": f"{P_HUB} --hubs 50",
            "hubs 1500, backup": f"--alpha 0.2 --hub-costs 1500 {BACKUP}",
            "hubs 300, expected": "--alpha 0.2 --hub-costs 300 --model expected",
            "hubs 100, expected": "--alpha 0.2 --hub-costs 100 --model expected",
            "hubs 300, priced links, expected": priced("--alpha 0.2", 300, 5, 20, "--model expected"),
        }.items()
    ],
    # Cases of the same kinds that no parameter was chosen on.
    "unseen": [
        Case(
            "90 generated nodes, priced links",
            priced(f"{generated(90, 5)} --alpha 0.3", 7000, 5, 900, "--lambda 3"),
            30,
        ),
        Case("150 generated nodes, priced links", priced(f"{generated(150, 6)} --alpha 0.4", 12000, 8, 0, ""), 30),
        Case("CAB70, priced links, unprotected", priced(cab(70), 25, 0.01, 3, "--model unprotected"), 30),
        Case("AP50, priced links, backup", priced("ap/ap50.txt --alpha 0.4", 2500, 40, 200, "--model backup"), 30),
        Case("120 generated nodes, backup", f"{generated(120, 7)} --alpha 0.3 --model backup --failure random:0.3", 30),
        Case("160 generated nodes, hubs 2500", f"{generated(160, 8)} --alpha 0.2 --hub-costs 2500 --lambda 3", 30),
    ],
    "dense": [
        Case("CAB25, hubs 5", f"{cab(25)} --hub-costs 5 --lambda 3"),
        Case("CAB25, hubs 30, dear links", dear(cab(25), 30, 0.01, 10, 3)),
        Case("CAB25, hubs 10, dear links", dear(cab(25), 10, 0.005, 30, 2)),
        Case("CAB25, hubs 20, dear links", dear(cab(25), 20, 0.02, 40, 2)),
        Case("CAB25, hubs 3, dear links", dear(cab(25), 3, 0.02, 40, 2)),
        Case("TR81, loops 200", f"{TR} --loop-cost 200 --lambda 2"),
        Case("CAB100, λ = 4", f"{cab(100)} --hub-costs 100 --lambda 4"),
    ],
    "open": [
        Case("TR50, dear links", dear(f"{TR} --nodes 50", 15, 0.02, 35, 3)),
        Case("CAB50, dear links", dear(cab(50), 20, 0.02, 40, 3)),
    ],
    "backup-all": [
        Case(f"{name}, α = {alpha}, matrix {draw}", f"{data} {clustered(n, draw)}")
        for alpha in (0.2, 0.5, 0.8)
        for name, n, data in (
            ("CAB25", 25, f"{cab(25, alpha)} --hub-costs 100"),
            ("AP25 loose", 25, ap(25, "L", alpha)),
            ("AP25 tight", 25, ap(25, "T", alpha)),
            ("AP50 loose", 50, ap(50, "L", alpha)),
            ("AP50 tight", 50, ap(50, "T", alpha)),
        )
        for draw in range(1, 6)
    ],
    "towns": [
        Case("towns25, dear links, λ = 2", dear("towns25.txt --alpha 0.2", 1500, 15, 15000, 2)),
        Case("towns25, dear links, λ = 3", dear("towns25.txt --alpha 0.5", 3000, 10, 2000, 3)),
        Case("towns25, dear links, cheap loops", dear("towns25.txt --alpha 0.2", 2000, 30, 500, 2)),
        Case(
            "towns25, dear links, backup",
            priced("towns25.txt --alpha 0.2", 8000, 15, 5000, "--model backup"),
        ),
        Case("towns50, dear links, λ = 2", dear("towns50.json --alpha 0.2", 6000, 12, 9000, 2)),
    ],
    "large": [
        Case("250IIIi, λ = 4", f"large/250IIIi.txt {LARGE}"),
        Case("500IIIi, λ = 4", f"large/500IIIi.txt {LARGE}"),
    ],
    "backup": [
        Case("CAB25, backup", f"{cab(25)} --hub-costs 100 {clustered(25)}"),
        Case("AP50, backup", f"{ap(50)} {clustered(50)}"),
        Case("AP100, backup", f"{ap(100)} {BACKUP}"),
        Case("CAB100, backup", f"{cab(100)} --hub-costs 100 {BACKUP}"),
        Case("AP200, backup", f"{ap(200)} {BACKUP}"),
    ],
    "lambda": [Case(f"AP{n}, λ = 4", f"{ap(n)} --lambda 4") for n in (25, 50, 100, 200)],
}

_DEAR = "--hub-costs 2000 --link-cost-per-distance 15 --loop-cost 15000 --alpha 0.2"
QUICK = {
    "small": [
        Case("towns10, λ = 4", "towns10.json --lambda 4", 3, True),
        Case("towns10, dear links", f"towns10.json {_DEAR} --lambda 2", 3, True),
        Case("towns10, backup", "towns10.json --nodes 6 --model backup --failure clustered", 3, True),
    ],
    "25 nodes": [Case("towns25, λ = 4", "towns25.txt --lambda 4", 3)],
}

COMPARISON = {
    "n = 10": [
        Case("AP10, λ = 4", f"{ap(10)} --lambda 4", 20, True),
        Case("CAB10, λ = 2", f"{cab(10)} --hub-costs 100", 20, True),
        Case("CAB10, backup", f"{cab(10)} --hub-costs 100 {clustered(10)}", 20, True),
    ],
    "n = 25": [
        Case("AP25, λ = 4", f"{ap(25)} --lambda 4", 60, True),
        Case("CAB25, λ = 4", f"{cab(25, 0.5)} --hub-costs 100 --lambda 4", 60, True),
    ],
    "n = 50 to 100": [
        Case("AP50, λ = 4", f"{ap(50)} --lambda 4", 30),
        Case("AP50 tight, λ = 2", ap(50, "T"), 30),
        Case("AP100, λ = 4", f"{ap(100)} --lambda 4", 30),
    ],
    "backup": [
        Case("CAB25, backup", f"{cab(25)} --hub-costs 100 {clustered(25)}", 30),
        Case("AP50, backup", f"{ap(50)} {clustered(50)}", 30),
    ],
    "dear links": [Case(case.name, case.arguments, 30) for case in GROUPS["dense"][1:4]],
    "priced links, n = 100": [Case(case.name, case.arguments, 60) for case in GROUPS["links"][1:2]],
}
