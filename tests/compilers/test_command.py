"""The tuff command with an outside compiler. Usage: test_command.py PATH_OF_TUFF"""

import json
import os
import struct
import subprocess
import sys
import unittest
from pathlib import Path

TUFF = os.path.abspath(sys.argv.pop(1))

FILL = """#version 460
#include "value.glsl"
layout(binding = 0) buffer Out { uint y; };
void main() { y = VALUE + EXTRA; }
"""
BOTH = """cbuffer Camera { float4 shift; };
[shader("vertex")] float4 corner() : SV_Position { return shift; }
[shader("pixel")] float4 shade() : SV_Target { return 1; }
"""


class Command(unittest.TestCase):
    def setUp(self) -> None:
        Path("fill.comp").write_text(FILL)
        Path("value.glsl").write_text("#define VALUE 40\n")
        Path("both.hlsl").write_text(BOTH)

    def tuff(self, line: str, status: int = 0) -> str:
        done = subprocess.run([TUFF, *line.split()], capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode, status, done.stderr)
        return done.stdout + done.stderr

    def test_run_takes_a_compiler_and_its_arguments(self) -> None:
        self.tuff("run fill.comp --compiler glslc --compiler-arg -DEXTRA=2 --out Out=out.bin")
        self.assertEqual(Path("out.bin").read_bytes(), struct.pack("I", 42))

    def test_header_lists_the_real_files(self) -> None:
        self.tuff("header fill.comp --compiler glslc -DEXTRA --out fill.h --depfile fill.d")
        self.assertEqual(Path("fill.d").read_text().replace("\\", "").split(), ["fill.h:", "fill.comp", "value.glsl"])

    def test_reflect_reports_the_compilers_error(self) -> None:
        self.assertIn("glslc failed:\nfill.comp:4", self.tuff("reflect fill.comp --compiler glslc", status=1))
        self.assertIn("no/dxc", self.tuff("reflect both.hlsl --compiler no/dxc", status=1))
        self.assertIn("TUFF_SLANG_COMPILER", self.tuff("reflect a.ron --compiler slangc", status=2))

    def test_a_stated_language_overrides_the_name(self) -> None:
        Path("shade.frag").write_text(BOTH)
        self.tuff("reflect shade.frag", status=1)
        self.assertIn("shade.frag: fragment", self.tuff("reflect shade.frag --language hlsl"))
        self.assertIn("not glsl, hlsl or slang", self.tuff("reflect shade.frag --language wgsl", status=2))

    def test_a_file_with_two_stages_gives_both(self) -> None:
        self.assertEqual(json.loads(self.tuff("reflect both.hlsl --json"))["stages"], ["vertex", "fragment"])
        header = self.tuff("header both.hlsl")
        for name in "both_hlsl_vert_spirv", "both_hlsl_vert_Camera", "both_hlsl_frag_spirv":
            self.assertIn(name, header)


if __name__ == "__main__":
    unittest.main()
