"""The cffi builders: every C file here behind the declarations of bnc.h, and the declarations of Clp."""

import sys
from pathlib import Path

from cffi import FFI

folder = Path("csrc")
header = (folder / "bnc.h").read_text(encoding="utf-8")

ffi = FFI()
ffi.cdef("\n".join(line for line in header.splitlines() if not line.startswith("#")))
ffi.set_source(
    "separation._native",
    '#include "bnc.h"',
    sources=sorted(path.as_posix() for path in folder.rglob("*.c")),
    depends=sorted(path.as_posix() for path in folder.rglob("*.h")),
    include_dirs=[str(folder)],
    # Without contraction, every instruction set gives the same cuts to the last bit.
    extra_compile_args=(
        ["/O2", "/std:c11"]
        if sys.platform == "win32"
        else ["-O3", "-std=c11", "-fopenmp-simd", "-ffp-contract=off", "-fno-trapping-math"]
    ),
)

# Parsing these at run time would take as long as a small solve.
clp = FFI()
clp.cdef(Path("bnc/engine/lp/clp.h").read_text(encoding="utf-8"))
clp.set_source("bnc.engine.lp._clp_ffi", None)  # type: ignore[arg-type]
