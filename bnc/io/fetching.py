"""Downloads a public benchmark, and makes one ready file of it."""

import os
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pooch
import requests

from bnc.errors import InputError
from bnc.io.benchmarks import SHA256, URLS, Benchmark
from bnc.io.datasets import Reader
from bnc.io.formats.native import native_text
from bnc.io.read_options import ReadOptions

_TIMEOUT_SECONDS = (4, 30)  # To connect, and between bytes.
_PAUSE_SECONDS = (0.5, 1.0, 2.0)
_LONGEST_PAUSE_SECONDS = 10
_BUNDLED = "To try bnc without it, use the bundled instance: python -m bnc solve towns25.txt --lambda 4"


def ready_text(benchmark: Benchmark, as_json: bool = False) -> str:
    """The AP layout for the AP data unless `as_json`; native JSON for the rest."""
    paths = [_download(file, benchmark.name) for file in benchmark.files]
    if benchmark.family == "ap" and not as_json:
        return "".join(path.read_text(encoding="ascii").rstrip() + "\n" for path in paths)
    reader = Reader(ReadOptions(sheet={"flow": "flow_original"}))
    data, index = reader.dataset(paths[0])
    if benchmark.family == "ap":
        files = zip(("hub_cost", "capacity"), paths[1:], strict=False)
        data = replace(data, values={role: reader.side_file(path, role, index) for role, path in files})
    else:
        usual = {"hub_cost": np.full(data.n, 100.0)} if benchmark.family == "cab" else {}
        data = replace(data, flow=data.flow / data.flow.sum(), values={**data.values, **usual})
    return native_text(replace(data, name=benchmark.name), f"{benchmark.credit}; {benchmark.conventions}")


def _download(file: str, name: str) -> Path:
    """A mirror has the layout of the cache, so a copy of the cache can serve as one."""
    cache = Path(os.environ.get("BNC_CACHE") or pooch.os_cache("bnc")) / file
    mirror = os.environ.get("BNC_MIRROR")
    url = f"{mirror.rstrip('/')}/{file}" if mirror else URLS[file]
    pooch.get_logger().setLevel("WARNING")
    downloader = pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS)
    pauses = list(_PAUSE_SECONDS)
    while True:
        try:
            return Path(pooch.retrieve(url, f"sha256:{SHA256[file]}", cache.name, cache.parent, downloader=downloader))
        except requests.RequestException as error:
            if not (pauses and _may_pass(error)):
                raise InputError(f"cannot download {name} from {url}: {_cause(error)} {_BUNDLED}") from None
            time.sleep(max(pauses.pop(0), _requested_pause(error)))
        except OSError as error:
            raise InputError(
                f"{cache.parent}: cannot write the cache ({error.strerror or 'no permission'}); "
                "set BNC_CACHE to a folder of your own with room in it"
            ) from None
        except ValueError:
            raise InputError(
                f"{url}: not the expected file (its SHA-256 differs); set BNC_MIRROR to a true copy"
            ) from None


def _may_pass(error: requests.RequestException) -> bool:
    if error.response is not None:
        return error.response.status_code in (408, 429, 500, 502, 503, 504)
    dropped = isinstance(error, requests.exceptions.ChunkedEncodingError) or "Connection aborted" in str(error)
    return dropped or isinstance(error, requests.ReadTimeout)


def _requested_pause(error: requests.RequestException) -> float:
    seconds = "" if error.response is None else error.response.headers.get("Retry-After", "")
    return min(int(seconds), _LONGEST_PAUSE_SECONDS) if seconds.isdecimal() else 0


def _cause(error: requests.RequestException) -> str:
    mirror = "set BNC_MIRROR to a mirror's address"
    if (response := error.response) is not None:
        answer = f"the server answered {response.status_code} {response.reason}"
        if _may_pass(error):
            return f"{answer}, again and again. Try later, or {mirror}."
        return f"{answer}, so it does not offer this file; {mirror} that does."
    if _may_pass(error):
        return f"the connection kept breaking off. Try later, or {mirror}."
    if isinstance(error, requests.exceptions.SSLError):
        return f"the server's certificate is not trusted. Set REQUESTS_CA_BUNDLE to your network's, or {mirror}."
    if isinstance(error, requests.exceptions.ProxyError):
        return f"the proxy does not answer. Correct HTTPS_PROXY, or {mirror}."
    if isinstance(error, ValueError):
        return f"that is not a web address; {mirror}, with its http:// or https://."
    return f"no connection. Go online, or {mirror}."
