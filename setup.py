"""Compiles the engine and the gateway's order path with mypyc, when there is a C compiler."""

import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from setuptools import Extension, setup
from setuptools.command.build import build
from setuptools.command.build_ext import build_ext


def compiled_sources() -> list[str]:
    patterns = [line for line in Path("compiled.txt").read_text().splitlines() if line and not line.startswith("#")]
    paths = {path for pattern in patterns for path in Path().glob(pattern) if path.name != "__init__.py"}
    return sorted(map(str, paths))


def has_compiler() -> bool:
    """Whether a C file that includes Python.h compiles here."""
    compiler = shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc")
    command = [*compiler, "-I", sysconfig.get_path("include"), "-x", "c", "-c", "-o", os.devnull, "-"]
    try:
        return subprocess.run(command, input=b"#include <Python.h>\n", capture_output=True).returncode == 0
    except OSError:
        return False


def extensions() -> list[Extension]:
    # An editable install is never compiled: the binary would shadow every later edit.
    if not {"bdist_wheel", "build", "build_ext"} & set(sys.argv) or os.environ.get("FIXPIT_INTERPRETED"):
        return []
    if not has_compiler():
        print("fixpit: no working C compiler or no Python headers; building the interpreted version", file=sys.stderr)
        return []
    from mypyc.build import mypycify

    options = ["--config-file=", "--ignore-missing-imports", "--follow-imports=silent", "--cache-dir=build/mypy"]
    return mypycify(
        [*options, *compiled_sources()], opt_level="2", debug_level="0", multi_file=True, group_name="fixpit"
    )


class CleanBuild(build):
    """Starts from an empty tree, so that no module of an earlier build gets into the wheel."""

    def run(self) -> None:
        shutil.rmtree(self.build_lib, ignore_errors=True)
        super().run()


class ParallelBuild(build_ext):
    """mypyc emits one library of many C files, which setuptools would compile on one core."""

    def build_extensions(self) -> None:
        compile_serially = self.compiler.compile

        def compile_in_parallel(sources: list[str], **options: Any) -> list[str]:
            with ThreadPoolExecutor(os.cpu_count()) as pool:
                return list(pool.map(lambda source: compile_serially([source], **options)[0], sources))

        self.compiler.compile = compile_in_parallel
        for extension in self.extensions:
            # Without this, each call between two of our functions goes through the dynamic linker's table.
            extension.extra_compile_args += ["-fvisibility=hidden"]
        super().build_extensions()


setup(ext_modules=extensions(), cmdclass={"build": CleanBuild, "build_ext": ParallelBuild})
