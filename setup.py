"""Compiles the engine and the gateway's order path with mypyc, when there is a C compiler."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from setuptools import Extension, setup
from setuptools.command.build import build
from setuptools.command.build_ext import build_ext

# The compiler's effort for each package, the most specific first. Level 2 takes it three times as long as level g.
LEVELS = {"options": "g", "equities": "3", "engine": "2", "gateway": "2"}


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
        [*options, *compiled_sources()],
        opt_level="2",
        debug_level="0",
        multi_file=True,
        group_name="fixpit",
    )


class CleanBuild(build):
    """Starts from an empty tree, so that no module of an earlier build gets into the wheel."""

    def run(self) -> None:
        shutil.rmtree(self.build_lib, ignore_errors=True)
        super().run()


class QuickBuild(build_ext):
    """mypyc emits a library with a C file for each module, and a stub to import each by.

    Compiled one by one, they would spend most of their time reading Python.h, and all of it on one core.
    """

    def build_extensions(self) -> None:
        library, *stubs = self.extensions
        library.sources = join_by_package(library.sources)
        header = self.precompile_python_h(stubs[0].extra_compile_args)
        for stub in stubs:
            stub.extra_compile_args = [*stub.extra_compile_args, "-include", header]
        compile_serially = self.compiler.compile

        def compile_in_parallel(sources: list[str], extra_postargs: list[str], **options: Any) -> list[str]:
            def compile_one(source: str) -> str:
                level = LEVELS.get(Path(source).stem.removeprefix("unit_"), "2")
                return compile_serially(
                    [source], extra_postargs=[*extra_postargs, f"-O{level}", "-fno-plt"], **options
                )[0]

            with ThreadPoolExecutor(os.cpu_count()) as pool:
                return list(pool.map(compile_one, sources))

        self.compiler.compile = compile_in_parallel
        self.parallel = self.force = True
        super().build_extensions()

    def precompile_python_h(self, flags: list[str]) -> str:
        header = Path("build/python_h.h")
        header.write_text("#include <Python.h>\n")
        includes = [f"-I{folder}" for folder in self.include_dirs]
        # If this fails, the compiler reads the header itself.
        subprocess.run([*self.compiler.compiler_so, *flags, *includes, "-x", "c-header", header, "-o", f"{header}.gch"])
        return str(header)


def join_by_package(sources: list[str]) -> list[str]:
    """A few large C files in place of many small ones, the slowest to compile first."""
    units: dict[str, list[Path]] = defaultdict(list)
    for source in map(Path, sources):
        name = source.name.replace("engine___book___", "engine___equities___")  # so that its small calls are inlined
        package = next((each for each in LEVELS if f"_{each}___" in name), source.stem)
        units[package].append(source)
    joined = []
    for package, parts in sorted(units.items(), key=lambda unit: (unit[0] not in LEVELS, LEVELS.get(unit[0]) == "g")):
        path = Path(f"build/unit_{package}.c")
        includes = "".join(f'#include "{part.relative_to("build")}"\n' for part in parts)
        path.write_text((cold_declarations(parts) if package in LEVELS else "") + includes)
        joined.append(str(path))
    return joined


def cold_declarations(parts: list[Path]) -> str:
    """Has the compiler set aside error paths, import-time code and the wrappers that interpreted callers use.

    The order path then lies on fewer pages, and a lone order, which finds the caches cold, is served sooner.
    """
    names = ["CPy_AddTraceback", "CPy_AttributeError", "CPy_TypeError", "CPy_TypeErrorTraceback"]
    for part in parts:
        names += re.findall(r"^\w+ \*?(CPyPy_\w+|CPyDef_\w+__top_level__)\(", part.read_text(), re.MULTILINE)
    headers = '#include "__native_fixpit.h"\n#include "__native_internal_fixpit.h"\n'
    return headers + "".join(f"__typeof__({name}) {name} __attribute__((cold));\n" for name in names)


setup(ext_modules=extensions(), cmdclass={"build": CleanBuild, "build_ext": QuickBuild})
