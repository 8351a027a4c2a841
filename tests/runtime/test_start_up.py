"""What a new process imports, compiles and caches."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import zxroute
from zxroute.runtime import compiler

# A file stands where each cache folder would be, which stops the superuser too.
READ_ONLY = """
import pathlib, shutil, sys
shutil.copytree(sys.argv[1], "zxroute", ignore=shutil.ignore_patterns("__pycache__"), dirs_exist_ok=True)
for folder in {path.parent for path in pathlib.Path("zxroute").rglob("*.py")}:
    (folder / "__pycache__").touch()
"""
SMALL_JOB = "from zxroute.device.model import *; coupling_of(Device([(0, 1)]))"


def python(code, *arguments, cwd=None, **environment):
    inherited = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    command = [sys.executable, "-c", code, *arguments]
    return subprocess.run(
        command, cwd=cwd, env=inherited | environment, capture_output=True, text=True, check=True
    )


@pytest.mark.slow
@pytest.mark.parametrize("arguments", [["--help"], ["route", "--help"], ["--version"], ["rout"]])
def test_help_imports_no_heavy_library(arguments):
    code = "import atexit, sys; atexit.register(lambda: print(*sys.modules)); from zxroute.cli import main\n"
    code += "try: main()\nexcept SystemExit: pass"
    loaded = set(python(code, *arguments).stdout.split())
    assert "typer" in loaded
    assert not loaded & {"numpy", "numba", "qiskit", "pyzx", "scipy", "networkx"}


@pytest.mark.slow
def test_importing_every_public_name_compiles_nothing():
    code = "from zxroute import *; from zxroute.runtime.jit import KERNELS\n"
    code += "print(len(KERNELS), any(each.signatures for each in KERNELS))"
    count, is_compiled = python(code).stdout.split()
    assert int(count) > 0
    assert is_compiled == "False"


@pytest.mark.slow
def test_a_read_only_install_caches_in_the_users_folder_or_says_that_it_cannot(tmp_path):
    python(READ_ONLY, zxroute.__path__[0], cwd=tmp_path)
    cache = tmp_path / "cache"

    def notice():
        return python(SMALL_JOB, cwd=tmp_path, HOME=str(cache), XDG_CACHE_HOME=str(cache)).stderr

    cache.touch()
    assert "set NUMBA_CACHE_DIR" in notice()
    cache.unlink()
    assert notice() == "zxroute is compiling the kernels that this needs. They are cached for later runs.\n"
    assert notice() == ""


@pytest.mark.slow
def test_warm_up_calls_every_kernel():
    code = """
import importlib, pkgutil, zxroute
from zxroute.cli.warm_up import warm_up
from zxroute.runtime.jit import KERNELS
warm_up()
for module in pkgutil.walk_packages(zxroute.__path__, "zxroute."):
    importlib.import_module(module.name)
print("not compiled once:", [each.__name__ for each in KERNELS if len(each.signatures) != 1])
"""
    # The second process finds every kernel in the cache, and must run it without numba's compiler.
    for _ in range(2):
        assert python(code).stdout.splitlines()[-1] == "not compiled once: []"


@pytest.mark.slow
def test_routing_a_file_imports_only_what_it_needs():
    code = "import sys, zxroute; zxroute.route(sys.argv[1], 'heavy-hex:3'); print(*sys.modules)"
    for _ in range(2):  # Compiling imports more, but the second process finds its kernels in the cache.
        loaded = set(python(code, Path(__file__).parents[2] / "circuits/adder_4.qasm").stdout.split())
    assert "qiskit" in loaded
    assert not loaded & {"networkx", "pyzx"}
    assert "scipy.linalg" not in loaded or not compiler.IS_USED
