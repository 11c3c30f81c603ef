"""Another commit of this project, built beside the checkout to be measured in the same run."""

import io
import subprocess
import sys
import tarfile
from pathlib import Path

from bench.process import ROOT


def build_revision(revision: str, folder: Path) -> Path:
    """Unpacks a commit into `folder`, and compiles its kernels there."""
    archive = subprocess.run(["git", "archive", revision], cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    subprocess.run(
        [sys.executable, "setup.py", "-q", "build_ext", "--inplace"], cwd=folder, check=True, capture_output=True
    )
    return folder
