"""Compiles csrc/ into separation._native through cffi."""

from setuptools import setup

setup(cffi_modules=["csrc/build.py:ffi"])
