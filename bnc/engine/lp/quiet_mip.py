"""python-mip, imported with what cbcbox may print on the way sent to standard error."""

import sys
from contextlib import redirect_stdout

with redirect_stdout(sys.stderr):
    import mip
    import mip.cbc

__all__ = ["mip"]
