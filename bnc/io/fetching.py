"""Downloads a public benchmark, and makes one ready file of it."""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pooch

from bnc.errors import InputError
from bnc.io.benchmarks import SHA256, URLS, Benchmark
from bnc.io.datasets import Reader
from bnc.io.native import native_text
from bnc.io.read_options import ReadOptions

_TIMEOUT_SECONDS = (4, 30)  # To connect, and between bytes.


def ready_text(benchmark: Benchmark, as_json: bool = False) -> str:
    """The AP layout for the AP data unless `as_json`; native JSON for the rest."""
    paths = [_download(file, benchmark.name) for file in benchmark.files]
    if benchmark.family == "ap" and not as_json:
        return "".join(path.read_text(encoding="ascii").rstrip() + "\n" for path in paths)
    reader = Reader(ReadOptions(sheet={"flow": "flow_original"}))
    data, index = reader.dataset(paths[0])
    if benchmark.family == "ap":
        data = replace(data, hub_cost=reader.side_file(paths[1], "hub_cost", index))
    else:
        hub_cost = np.full(data.n, 100.0) if benchmark.family == "cab" else data.hub_cost
        data = replace(data, flow=data.flow / data.flow.sum(), hub_cost=hub_cost)
    return native_text(replace(data, name=benchmark.name), f"{benchmark.credit}; {benchmark.conventions}")


def _download(file: str, name: str) -> Path:
    """A mirror has the layout of the cache, so a copy of the cache can serve as one."""
    cache = Path(os.environ.get("BNC_CACHE") or pooch.os_cache("bnc")) / file
    mirror = os.environ.get("BNC_MIRROR")
    url = f"{mirror.rstrip('/')}/{file}" if mirror else URLS[file]
    pooch.get_logger().setLevel("WARNING")
    try:
        downloader = pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS)
        return Path(pooch.retrieve(url, f"sha256:{SHA256[file]}", cache.name, cache.parent, downloader=downloader))
    except PermissionError:
        raise InputError(f"{cache.parent}: cannot write the cache; set BNC_CACHE to a folder of your own") from None
    except OSError as error:
        raise InputError(
            f"cannot download {name} from {url} ({type(error).__name__}). Go online, or set BNC_MIRROR to a mirror's "
            "address. To try bnc without it, use the bundled instance: python -m bnc solve towns25.txt --lambda 4"
        ) from None
    except ValueError:
        raise InputError(f"{url}: not the expected file (its SHA-256 differs); set BNC_MIRROR to a true copy") from None
