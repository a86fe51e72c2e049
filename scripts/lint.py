"""Checks the given files, or the whole tree: format, warnings, clang-tidy, portability, include order and shell scripts."""

import json
import os
import re
import shlex
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from pathlib import Path

from headers import DEPS_INCLUDE, INCLUDE_FOLDERS, ROOT

BUILD = ROOT / "build" / "quick"
WINDOWS_INCLUDE = BUILD / "windows_include"

# A folder of src/ includes only itself and those before it.
STAGES = ["base", "model", "plan", "device", "shader", "record", "execute", "inspect", "graph"]
# The one private header that the add-ons and the command may include.
SHARED_HEADER = "src/base/wide_path.h"
DEPENDENCY_HEADERS = ["shaderc", "spirv-tools", "spirv_cross", "vk_mem_alloc.h", "vk_video", "vulkan", "xxhash.h"]
GCC_ONLY_FLAGS = {"-fno-gnu-unique", "-fno-semantic-interposition", "-Wshadow=local", "-Wno-maybe-uninitialized"}
# Versions of clang-format disagree. Debian 12 and 13 both have this one.
CLANG_FORMAT = "clang-format-19"
FILES_A_FORMAT = 50
SOURCE_SUFFIXES = {".c", ".cpp"}
# The analyzer's default budget takes minutes a file, for paths that the sanitizers cover.
ANALYZER_BUDGET = ["-Xclang", "-analyzer-config", "-Xclang", "max-nodes=10000"]
# GCC and Clang take the value of a const variable for a constant. With the keyword defined away, they do as MSVC does.
MSVC_CONSTANTS = "for MSVC, to which no const variable is a constant (for Vulkan's flags, see model/constant_flags.h)"

# A check returns its complaints, or "" if it has none.
Check = Callable[[], str]


def run(what: str, command: list[str]) -> str:
    result = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=False)
    return f"{what}:\n{result.stdout.decode(errors='replace')}" if result.returncode else ""


def check_stage_order(path: Path) -> str:
    name = path.relative_to(ROOT)
    stage = name.parts[1] if name.parts[0] == "src" else None
    if stage and stage not in STAGES:
        return f"{name}: src/{stage} is not one of the stages listed in scripts/lint.py\n"
    complaints = ""
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
        if stage == "plan" and re.search(r"\bvk[A-Z]\w*\(", line.split("//")[0]):
            complaints += f"{name}:{number}: the planner calls no Vulkan function\n"
        include = re.match(r'\s*#\s*include\s*["<](?:\.\./)*(src/)?(\w+)/', line)
        if not include or include[2] not in STAGES:
            continue
        if stage and STAGES.index(include[2]) > STAGES.index(stage):
            complaints += f"{name}:{number}: {stage}/ may not include {include[2]}/, which comes after it\n"
        elif not stage and include[1] and name.parts[0] != "tests" and SHARED_HEADER not in line:
            complaints += f"{name}:{number}: only src/ and tests/ may include private headers\n"
    return complaints


def check_constant_flags(path: Path) -> str:
    """The values that the header gives to Vulkan's names are Vulkan's."""
    folder = DEPS_INCLUDE if DEPS_INCLUDE.exists() else Path("/usr/include")
    theirs = dict(re.findall(r"static const \w+ (VK_\w+) = (\w+)ULL;", (folder / "vulkan/vulkan_core.h").read_text()))
    ours = re.findall(r"#define (VK_\w+) (.*)", path.read_text(encoding="utf-8"))
    wrong = [name for name, value in ours if name not in theirs or value.lower() != f"{int(theirs[name], 0):#x}ull"]
    return "".join(f"{path.relative_to(ROOT)}: {name} does not have Vulkan's value\n" for name in wrong)


def read_compile_flags() -> dict[Path, list[str]]:
    """The build's flags for each source file, less the compiler, the input and the output."""
    flags = {}
    for entry in json.loads((BUILD / "compile_commands.json").read_text(encoding="utf-8")):
        words = shlex.split(entry["command"])
        flags[Path(entry["file"]).resolve()] = [word for word in words[1 : words.index("-o")] if word != "-g"]
    return flags


def with_system_vulkan(flags: list[str]) -> list[str]:
    """Moves the unpacked headers behind the system's, where they supply only VMA."""
    following = [*flags[1:], ""]
    return ["-idirafter" if after == str(DEPS_INCLUDE) else flag for flag, after in zip(flags, following)]


def gather_windows_headers() -> None:
    """Links the dependencies' headers into one folder, apart from this system's C library."""
    WINDOWS_INCLUDE.mkdir(exist_ok=True)
    for name in DEPENDENCY_HEADERS:
        (WINDOWS_INCLUDE / name).unlink(missing_ok=True)
        folder = DEPS_INCLUDE if (DEPS_INCLUDE / name).exists() else Path("/usr/include")
        (WINDOWS_INCLUDE / name).symlink_to(folder / name)


def windows_command(name: str, flags: list[str]) -> list[str]:
    """Compiles with MinGW-w64. Refusing GNU's extensions stands in for MSVC."""
    strict = ["-std=c++17"] if name.endswith(".cpp") else ["-std=c17", "-Wpedantic", "-Wno-overlength-strings"]
    kept = [flag for flag in flags if flag.startswith(("-D", "-W", f"-I{ROOT}"))]
    headers = ["-isystem", str(WINDOWS_INCLUDE), "-isystem", str(WINDOWS_INCLUDE / "spirv_cross")]
    return ["x86_64-w64-mingw32-gcc-posix", "-fsyntax-only", name, "-Werror", *kept, *strict, *headers]


@cache
def a_header_asks_for_compiler() -> bool:
    return any(b"TUFF_HAS_COMPILER" in header.read_bytes() for header in (ROOT / "src").rglob("*.h"))


def source_checks(path: Path, flags: list[str]) -> Iterator[Check]:
    name = str(path.relative_to(ROOT))
    gcc = ["gcc", "-fsyntax-only", "-Werror", name]
    clang_flags = [flag for flag in flags if flag not in GCC_ONLY_FLAGS]
    # The one C++ file of the core is all VMA, which is not ours to analyse.
    if name.startswith("src/") and path.suffix == ".cpp":
        yield partial(run, "clang", ["clang", "-fsyntax-only", "-Werror", name, *clang_flags])
    else:
        tidy = ["clang-tidy", "--quiet", "--checks=clang-diagnostic-*", name, "--", *clang_flags, *ANALYZER_BUDGET]
        yield partial(run, "clang-tidy", tidy)
    yield partial(run, "gcc", gcc + flags)
    if path.suffix == ".c" and name.startswith(("src/", "addons/", "cli/", "examples/")):
        yield partial(run, MSVC_CONSTANTS, ["gcc", "-fsyntax-only", name, *flags, "-w", "-Dconst="])
    if not name.startswith(("src/", "addons/", "cli/")):
        return
    if DEPS_INCLUDE.exists():
        yield partial(run, "with the system's Vulkan headers", gcc + with_system_vulkan(flags))
    if not name.startswith("src/"):
        return
    yield partial(run, "for Windows, in ISO C", windows_command(name, flags))
    # The option changes nothing in a file that does not see its macro.
    if b"TUFF_HAS_COMPILER" in path.read_bytes() or a_header_asks_for_compiler():
        off = [flag.replace("TUFF_HAS_COMPILER=1", "TUFF_HAS_COMPILER=0") for flag in flags]
        yield partial(run, "with TUFF_COMPILER=OFF", gcc + off)


def public_header_checks(path: Path) -> Iterator[Check]:
    flags = ["-fsyntax-only", "-Wall", "-Wextra", "-Wpedantic", "-Werror"]
    flags += [f"-I{folder}" for folder in INCLUDE_FOLDERS]
    for compiler, language, standard, vulkan in [
        ("gcc", "c", "c99", "-idirafter"),
        ("clang", "c", "c99", "-isystem"),
        ("gcc", "c++", "c++11", "-isystem"),
    ]:
        command = [compiler, *flags, vulkan, str(DEPS_INCLUDE), f"-std={standard}", "-include", str(path)]
        yield partial(run, f"{path.name} alone, as {standard}", [*command, "-x", language, os.devnull])


def is_shell_script(path: Path) -> bool:
    with path.open("rb") as file:
        return path.suffix == ".sh" or re.match(rb"#!.*\b(ba)?sh\b", file.readline(80)) is not None


def format_checks(files: list[Path]) -> Iterator[Check]:
    """Starting clang-format costs more than checking a file, so it gets many at a time."""
    names = [str(path.relative_to(ROOT)) for path in files if path.suffix in SOURCE_SUFFIXES | {".h"}]
    for first in range(0, len(names), FILES_A_FORMAT):
        command = [CLANG_FORMAT, "-n", "--Werror", *names[first : first + FILES_A_FORMAT]]
        yield partial(run, "clang-format (mend with ./dev format)", command)


def checks_for(path: Path, flags: dict[Path, list[str]]) -> Iterator[Check]:
    name = path.relative_to(ROOT)
    if path.suffix in SOURCE_SUFFIXES | {".h"}:
        yield partial(check_stage_order, path)
    if path.name == "constant_flags.h":
        yield partial(check_constant_flags, path)
    if path in flags:
        yield from source_checks(path, flags[path])
    elif path.suffix == ".h" and "include" in name.parts[:3]:
        yield from public_header_checks(path)
    elif is_shell_script(path):
        yield partial(run, "shellcheck", ["shellcheck", "--external-sources", str(name)])


def list_files(arguments: list[str]) -> list[Path]:
    """The files at or under the arguments that git does not ignore."""
    paths = [str(Path(argument).resolve(strict=True)) for argument in arguments]
    command = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", "--", *paths]
    names = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, text=True, check=True).stdout.split("\0")
    return [ROOT / name for name in sorted(set(names)) if (ROOT / name).is_file()]


def main() -> int:
    try:
        files = list_files(sys.argv[1:])
    except (FileNotFoundError, subprocess.CalledProcessError) as error:
        print(f"lint: {error}", file=sys.stderr)
        return 2
    flags = read_compile_flags()
    gather_windows_headers()
    checks = [*format_checks(files), *(check for path in files for check in checks_for(path, flags))]
    failures = 0
    with ThreadPoolExecutor(int(os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or 0) or os.cpu_count()) as pool:
        for complaints in pool.map(lambda check: check(), checks):
            failures += bool(complaints)
            print(complaints, end="", flush=True)
    print(f"lint: {len(checks)} checks of {len(files)} files, {failures} failed")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
