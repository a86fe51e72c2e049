"""Usage: lines.py [--check]

Writes include/tuff/lines.h from the other public headers of the core, or checks that it is up to date.
"""

import re
import sys
from collections.abc import Iterator

from headers import ROOT

HEADER = ROOT / "include" / "tuff" / "lines.h"
DECLARATION = re.compile(r"^TUFF_API ([^;(]*?)(\w+)\(([^;]*)\);", re.MULTILINE)
OWNERS = {"tuff_device *device": "device", "tuff_graph *graph": "graph", "tuff_pass *pass": "pass"}
# These end what they are called on, or cannot fail and add nothing.
LEFT_OUT = {"tuff_destroy_device", "tuff_destroy_graph", "tuff_get_last_error", "tuff_get_frame_texel"}

TOP = """\
/* Optional: makes errors, warnings and captures name the line of C that each call comes from.
 *
 *     #include <tuff/lines.h> // in place of <tuff/tuff.h>; or compile with -include tuff/lines.h
 *
 *     pass "light" at main.c:41: binding "src" (set 0, binding 0) reads image "hdr", which nothing has written; ...
 *
 * Each function that takes a device, a graph or a pass becomes a macro, which evaluates its arguments once. Files that
 * include this header and files that do not can be mixed. It slows recording, so leave it out of a release build.
 *
 * scripts/lines.py writes this file. */
#ifndef TUFF_LINES_H
#define TUFF_LINES_H

#include <string.h>
#include <tuff/tuff.h>

static inline void tuff_lines_begin(tuff_call *call, const char *file, uint32_t line, tuff_device *device,
                                    tuff_graph *graph, tuff_pass *pass) {
    memset(call, 0, sizeof *call);
    call->file = file;
    call->line = line;
    call->device = device;
    call->graph = graph;
    call->pass = pass;
    tuff_begin_call(call);
}

// clang-format off
"""


def wrap(result: str, name: str, parameters: list[str]) -> Iterator[str]:
    owner = OWNERS[parameters[0]]
    owners = [word if word == owner else "NULL" for word in OWNERS.values()]
    if name == "tuff_end_pass":
        owners = ["tuff_get_graph_device(tuff_get_pass_graph(pass))", "NULL", "NULL"]
    arguments = ", ".join(re.findall(r"(\w+)(?:\[\w*\])?$", parameter)[0] for parameter in parameters)
    wrapper = name.replace("tuff_", "tuff_lines_of_", 1)
    body = f"tuff_call call_; tuff_lines_begin(&call_, file_, line_, {', '.join(owners)}); "
    if result == "void ":
        body += f"{name}({arguments}); tuff_end_call(&call_);"
    else:
        creates = owner == "device" and result in ("tuff_image ", "tuff_buffer ")
        body += f"{result}result_ = {name}({arguments}); {'call_.created = result_.value; ' * creates}"
        body += "tuff_end_call(&call_); return result_;"
    yield f"static inline {result}{wrapper}(const char *file_, uint32_t line_, {', '.join(parameters)}) {{ {body} }}"
    yield f"#undef {name}\n#define {name}(...) {wrapper}(__FILE__, __LINE__, __VA_ARGS__)"


def write_header() -> str:
    included = re.findall(r"#include <tuff/(.*)>", (HEADER.parent / "tuff.h").read_text())
    wrappers, macros = [], []
    for header in included:
        for result, name, listed in DECLARATION.findall((HEADER.parent / header).read_text()):
            parameters = " ".join(listed.split()).split(", ")
            if parameters[0] in OWNERS and name not in LEFT_OUT:
                wrapper, macro = wrap(" ".join(result.split()) + " " * (not result.endswith("*")), name, parameters)
                wrappers.append(wrapper)
                macros.append(macro)
    return TOP + "\n".join([*wrappers, "", *macros]) + "\n// clang-format on\n\n#endif\n"


def main() -> int:
    text = write_header()
    if sys.argv[1:] != ["--check"]:
        HEADER.write_text(text, newline="\n")
    elif HEADER.read_text() != text:
        print(f"{HEADER.relative_to(ROOT)} is out of date; run scripts/lines.py", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
