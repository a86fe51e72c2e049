#!/usr/bin/env python3
"""Usage, under scripts/on-wine: clang_cl.py BUILD ON|OFF, where the second argument is the build's TUFF_COMPILER.

Compiles every C file of the library, the add-ons, the command and the examples with clang-cl, by the commands that CMake
would use on Windows. Then it links the library's with the C++ of the MinGW build, and runs that build's tests on the result.
"""

import json
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path("build").resolve()


def configure(has_compiler: str) -> None:
    options = {"DEPS_DIR": os.environ["TUFF_DEPS_DIR"], "COMPILER": has_compiler, "DOWNLOAD": "OFF"}
    options |= {"BUILD_EXAMPLES": "ON", "WERROR": "ON", "FAST_TOOLS": "OFF"}
    command = ["cmake", "-S", str(ROOT), "-B", str(BUILD), "-G", "Ninja", "--log-level=WARNING"]
    command += ["--toolchain", str(ROOT / "cmake/toolchains/clang-cl.cmake")]
    command += ["-DCMAKE_BUILD_TYPE=None", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON"]
    subprocess.run(command + [f"-DTUFF_{name}={value}" for name, value in options.items()], check=True)
    subprocess.run(["ninja", "-C", str(BUILD), "tuff_symbol_names", "inspector_page.c"], check=True)


def compile_one(entry: dict[str, str]) -> bool:
    return subprocess.run(entry["command"], shell=True, cwd=entry["directory"], check=False).returncode == 0


def compile_all() -> None:
    """Ninja would build the libraries that these files' targets link too, and those have C++."""
    entries = json.loads((BUILD / "compile_commands.json").read_text(encoding="utf-8"))
    entries = [entry for entry in entries if entry["file"].endswith(".c") and Path(entry["file"]).exists()]
    shutil.rmtree(BUILD / "CMakeFiles/tuff_objects.dir/src", ignore_errors=True)
    for entry in entries:
        output = entry["command"].split(" /Fo")[1].split(" /Fd")[0].strip('"')
        Path(entry["directory"], output).parent.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(int(os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or 0) or os.cpu_count()) as pool:
        failures = list(pool.map(compile_one, entries)).count(False)
    print(f"clang-cl compiled {len(entries) - failures} of {len(entries)} files", flush=True)
    if failures:
        sys.exit(1)


def link_library(mingw: Path, archives: list[str], output: Path) -> None:
    inputs = [mingw / "tuff.def", *(BUILD / "CMakeFiles/tuff_objects.dir").rglob("*.c.obj")]
    inputs += (mingw / "CMakeFiles/tuff_objects.dir").rglob("*.cpp.obj")
    inputs += [mingw / "lib" / f"lib{name}.a" for name in archives]
    # MinGW has MSVC's probe of the stack under another name, and no use for its mark of floating-point code.
    inputs += [Path("support.s")]
    inputs[-1].write_text(".globl __chkstk, _fltused\n__chkstk: jmp ___chkstk_ms\n_fltused: .long 0\n", encoding="utf-8")
    # xxHash swaps bytes with functions that only the newer C library has. All else must come from MinGW's usual one.
    libraries = ["-lstdc++", "-lmingw32", "-lmingwex", "-lmsvcrt", "-lucrtbase"]
    compiler = ["x86_64-w64-mingw32-g++-posix", f"-specs={ROOT}/cmake/toolchains/lld.specs"]
    subprocess.run([*compiler, "-shared", "-o", output, *inputs, *libraries], check=True)


def main() -> None:
    mingw, has_compiler = Path(sys.argv[1]), sys.argv[2]
    configure(has_compiler)
    compile_all()

    archives, programs = ["tuff_spirv_cross"], ["test-windows.exe"]
    if has_compiler == "ON":
        archives += ["tuff_shaderc", "SPIRV-Tools-opt", "SPIRV-Tools"]
        programs += ["test-draw.exe"]
    folder = Path("bin")
    folder.mkdir(exist_ok=True)
    for path in [*(mingw / "bin").glob("*.dll"), *(mingw / "bin" / name for name in programs)]:
        shutil.copy(path, folder)
    link_library(mingw, archives, folder / "libtuff.dll")
    for name in programs:
        subprocess.run([os.environ["TUFF_TEST_LAUNCHER"], folder / name], check=True)


if __name__ == "__main__":
    main()
