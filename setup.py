"""Compiles csrc/ into separation._native through cffi."""

import compileall

from setuptools import setup
from setuptools.command.build_py import build_py


class BuildPy(build_py):
    def run(self) -> None:
        super().run()
        # pip byte-compiles ordinary installs only. Where Python may not cache, that is a third of start-up.
        if self.editable_mode:
            for package in ("bnc", "separation"):
                compileall.compile_dir(package, quiet=1)


setup(cffi_modules=["csrc/build.py:ffi", "csrc/build.py:clp"], cmdclass={"build_py": BuildPy})
