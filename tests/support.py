"""What tests need from outside the project: missing, it is a skip for a user and a failure in CI."""

import importlib
import os
import shutil
from pathlib import Path

import pytest

PROJECT = Path(__file__).resolve().parent.parent


def unavailable(reason):
    if os.environ.get("CI"):
        pytest.fail(f"CI must provide this: {reason}")
    pytest.skip(reason)


def shared_file(relative):
    path = PROJECT.parent / "shared" / relative
    if not path.exists():
        unavailable(f"needs the reference file ../shared/{relative}")
    return path


def program(name, debian_package):
    path = shutil.which(name)
    if path is None:
        unavailable(f"needs the program {name} (Debian: {debian_package})")
    return path


def module(name):
    try:
        return importlib.import_module(name)
    except ImportError:
        unavailable(f"needs the Python package {name}")
