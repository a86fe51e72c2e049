"""Tests of the tuff command. Usage: test_cli.py PATH_OF_TUFF [CLASS]..."""

import json
import os
import re
import shutil
import struct
import subprocess
import sys
import tempfile
import unittest
import zlib
from pathlib import Path
from typing import Any

TUFF = os.path.abspath(sys.argv.pop(1))
SHADERS = Path(__file__).resolve().parent / "shaders"
LOADING = ["-DBIAS=0", "-I", str(SHADERS / "library")]
Json = dict[str, Any]

INVERT = """#version 460
layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 0, rgba8) uniform readonly image2D src;
layout(binding = 1, rgba8) uniform writeonly image2D dst;
void main() {
    vec4 color = imageLoad(src, ivec2(gl_GlobalInvocationID.xy));
    imageStore(dst, ivec2(gl_GlobalInvocationID.xy), vec4(1 - color.rgb, color.a));
}
"""

SCALE = """#version 460
layout(local_size_x = 4) in;
layout(constant_id = 5) const int EXTRA = 0;
layout(binding = 0) readonly buffer In { float x[]; } source;
layout(binding = 1) buffer Out { float y[]; };
layout(binding = 2) uniform Params { vec3 bias; mat2 turn; float table[2]; };
layout(push_constant) uniform Push { float gain; };
void main() {
    uint i = gl_GlobalInvocationID.x;
    if (i < y.length()) y[i] = source.x[i] * gain + bias.z + turn[1][0] + table[1] + EXTRA;
}
"""


def png(width: int, height: int, samples: bytes, depth: int = 8) -> bytes:
    """Encodes RGBA samples."""

    def chunk(body: bytes) -> bytes:
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    pitch = len(samples) // height
    rows = b"".join(b"\0" + samples[y * pitch : (y + 1) * pitch] for y in range(height))
    head = b"IHDR" + struct.pack(">IIBBBBB", width, height, depth, 6, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n" + chunk(head) + chunk(b"IDAT" + zlib.compress(rows)) + chunk(b"IEND")


def read_png(path: str) -> tuple[int, int, bytes]:
    """Decodes a PNG of 8 bits with one IDAT chunk."""
    data = Path(path).read_bytes()
    width, height = struct.unpack(">II", data[16:24])
    step = {0: 1, 2: 3, 6: 4}[data[25]]
    rows = zlib.decompress(data[data.index(b"IDAT") + 4 : -16])
    pitch, out = width * step, bytearray()
    for y in range(height):
        for x in range(pitch):
            left = out[-step] if x >= step else 0
            up = out[-pitch] if y else 0
            corner = out[-pitch - step] if y and x >= step else 0
            paeth = min((left, up, corner), key=lambda v: abs(left + up - corner - v))
            guess = (0, left, up, (left + up) // 2, paeth)[rows[y * (pitch + 1)]]
            out.append((rows[y * (pitch + 1) + 1 + x] + guess) % 256)
    return width, height, bytes(out)


def floats(path: str) -> list[float]:
    return [value for (value,) in struct.iter_unpack("f", Path(path).read_bytes())]


def copy_shader(declaration: str, body: str) -> str:
    return f"#version 460\n{declaration}\nvoid main() {{ ivec2 p = ivec2(gl_GlobalInvocationID.xy); {body} }}"


PIXELS = bytes(i * 7 % 256 for i in range(13 * 9 * 4))
INVERTED = bytes(v if i % 4 == 3 else 255 - v for i, v in enumerate(PIXELS))


class Case(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.mkdtemp(prefix="données ", dir=".")
        self.addCleanup(shutil.rmtree, os.path.abspath(folder))
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder)
        Path("invert.comp").write_text(INVERT)
        Path("scale.comp").write_text(SCALE)
        Path("in.png").write_bytes(png(13, 9, PIXELS))
        Path("in.bin").write_bytes(struct.pack("6f", *range(6)))

    def tuff(self, *words: str, status: int = 0, says: str = "", **environment: str) -> str:
        """Returns the standard output. Standard error is empty unless it is to have `says`."""
        launcher = [os.environ["TUFF_TEST_LAUNCHER"]] if "TUFF_TEST_LAUNCHER" in os.environ else []
        done = subprocess.run([*launcher, TUFF, *words], capture_output=True, text=True, env=os.environ | environment)
        self.assertEqual(done.returncode, status, done.stderr)
        self.assertNotRegex(done.stderr, "VUID-|SYNC-|Sanitizer|runtime error")
        if says:
            self.assertIn(says, done.stderr)
        else:
            self.assertEqual(done.stderr, "")
        return done.stdout

    def run_line(self, line: str, status: int = 0, says: str = "") -> None:
        self.tuff("run", *line.split(), status=status, says=says)


class Usage(Case):
    def test_help_and_version_succeed(self) -> None:
        self.assertIn("tuff header FILE", self.tuff("--help"))
        self.assertIn("--groups", self.tuff("run", "--help"))
        self.assertRegex(self.tuff("--version"), r"^tuff \d+\.\d+\.\d+\n$")

    def test_wrong_usage_exits_with_2(self) -> None:
        for line, says in {
            "": "Usage",
            "frobnicate": "no command",
            "reflect": "needs a file",
            "reflect a b": 'not expect "b"',
            "reflect a --out x": "no option --out",
            "reflect a --stage pixel": "not a stage",
            "reflect a --entry": "needs a value",
            "header a --depfile d": "needs --out",
            "run a": "needs an --out",
            "run a --out dst": "NAME=PATH",
            "run a --out dst=o.png:0x4": "sides from 1",
            "run a --out dst=o.png:4x": "sides from 1",
            "run a --out a=o --out b=o": "two outputs",
            "run a --groups 1,2,3,4": "positive numbers",
            "run a --groups -1": "positive numbers",
        }.items():
            with self.subTest(line):
                self.tuff(*line.split(), status=2, says=says)

    def test_failures_exit_with_1(self) -> None:
        self.tuff("reflect", "absent.comp", status=1, says="no such file")
        self.tuff("reflect", "in.png", status=1, says="not SPIR-V")
        self.tuff("info", status=1, says="tuff: ", VK_DRIVER_FILES="/absent", VK_ICD_FILENAMES="/absent")


def write_spirv(header: str, path: str) -> bytes:
    words = [int(word, 16) for word in re.findall(r"0x[0-9a-f]{8}(?=,)", header)]
    code = struct.pack(f"{len(words)}I", *words)
    Path(path).write_bytes(code)
    return code


def our_members(members: list[Json]) -> list[Any]:
    return [
        (m["name"], m["offset"], m.get("array", []), m.get("array_strides", [None])[0], m.get("matrix_stride"),
         m.get("row_major", False), our_members(m["members"]) if "members" in m else m["type"])
        for m in members
    ]


def their_members(types: Json, name: str) -> list[Any]:
    def type_of(m: Json) -> Any:
        return "address" if m.get("physical_pointer") else their_members(types, m["type"]) if m["type"] in types else m["type"]

    return [
        (m["name"], m["offset"], m.get("array", [])[::-1], m.get("array_stride"), m.get("matrix_stride"),
         m.get("row_major", False), type_of(m))
        for m in types[name]["members"]
    ]


class Reflect(Case):
    LISTS = {
        "uniform buffer": "ubos", "storage buffer": "ssbos", "combined image sampler": "textures",
        "sampled image": "separate_images", "uniform texel buffer": "separate_images", "sampler": "separate_samplers",
        "storage image": "images", "storage texel buffer": "images", "input attachment": "subpass_inputs",
        "push constants": "push_constants", "specialization constant": "specialization_constants",
        "input": "inputs", "output": "outputs",
    }
    FORMATS = {"R16G16B16A16_SFLOAT": "rgba16f", "R32_UINT": "r32ui", "R8G8B8A8_UNORM": "rgba8", None: None}

    def compare(self, ours: Json, theirs: Json, types: Json) -> None:
        for key in "set", "binding", "location", "id", "input_attachment_index":
            self.assertEqual(ours.get(key), theirs.get(key), key)
        self.assertEqual(ours.get("array", []), theirs.get("array", [])[::-1])
        self.assertEqual(self.FORMATS[ours.get("format")], theirs.get("format"))
        if "members" in ours:
            self.assertEqual(our_members(ours["members"]), their_members(types, theirs["type"]))
            self.assertEqual(ours["size"], theirs.get("block_size", ours["size"]))
        elif "set" not in ours:
            self.assertEqual(ours["type"], theirs["type"])
        if ours["kind"] == "storage buffer":
            access = "read" if theirs.get("readonly") else "write" if theirs.get("writeonly") else "read-write"
            self.assertEqual(ours["access"], access)
        if "value" in ours:
            self.assertAlmostEqual(ours["value"], theirs["default_value"], places=6)

    def test_agrees_with_spirv_cross(self) -> None:
        for path in [*SHADERS.glob("*.*"), Path("invert.comp"), Path("scale.comp")]:
            write_spirv(self.tuff("header", str(path), *LOADING), "made.spv")
            ours = json.loads(self.tuff("reflect", "made.spv", "--json"))
            theirs = json.loads(subprocess.check_output(["spirv-cross", "made.spv", "--reflect"]))
            workgroup = theirs["entryPoints"][0].get("workgroup_size")
            if workgroup and any(theirs["entryPoints"][0]["workgroup_size_is_spec_constant_id"]) or workgroup == [0, 0, 0]:
                # spirv-cross does not follow the ids of LocalSizeId, so the source is the witness.
                sizes = dict(re.findall(r"local_size_(.) = (\d+)", path.read_text()))
                workgroup = [int(sizes.get(axis, 1)) for axis in "xyz"]
            self.assertEqual(ours.get("workgroup"), workgroup)
            self.assertEqual(len(ours["resources"]), sum(len(theirs[key]) for key in theirs.keys() - {"types", "entryPoints"}))
            for resource in ours["resources"]:
                with self.subTest(shader=path.name, resource=resource["name"]):
                    names = resource["name"], resource.get("block_name"), ""
                    listed = theirs[self.LISTS[resource["kind"]]]
                    # It names push constants that have no instance name by their id.
                    (twin,) = [r for r in listed if re.sub(r"^_\d+$", "", r["name"]) in names]
                    self.compare(resource, twin, theirs.get("types", {}))

    def test_text_needs_no_driver(self) -> None:
        text = self.tuff("reflect", "scale.comp", VK_DRIVER_FILES="/absent")
        self.assertIn("storage buffer source (In): set 0, binding 0, read, 0 bytes\n", text)
        self.assertIn("    float[2] table: offset 48, size 32, array stride 16\n", text)

    def test_a_pipeline_file_is_reflected_with_its_warnings(self) -> None:
        Path("a.comp.pipeline.ron").write_text('ComputePipeline(shader: (path: "scale.comp"), old: 1)', "utf-16")
        self.assertIn("workgroup: 4 x 1 x 1", self.tuff("reflect", "a.comp.pipeline.ron", says=":1:47: unknown key `old`"))

    def test_names_stay_text(self) -> None:
        code = write_spirv(self.tuff("header", "scale.comp"), "made.spv")
        Path('a"*.spv').write_bytes(code.replace(b"Params", b'*/"\\\n\xff').replace(b"table", b"int;}"))
        names = [r["name"] for r in json.loads(self.tuff("reflect", 'a"*.spv', "--json"))["resources"]]
        self.assertIn('*/"\\\n\ufffd', names)
        compile_header(self.tuff("header", 'a"*.spv'), "CC", "c", "c11")


def compile_header(text: str, variable: str, language: str, standard: str, check: bool = True) -> int:
    Path("made.h").write_text(text)
    command = [os.environ.get(variable, "cc"), "-x", language, f"-std={standard}", "-fsyntax-only", "-pedantic-errors",
               "-Wall", "-Wextra", "-Werror", "-"]
    source = '#include "made.h"\n#include "made.h"\n'
    return subprocess.run(command, input=source, text=True, check=check, capture_output=not check).returncode


class Header(Case):
    def test_compiles_as_c_and_cpp_and_its_checks_can_fail(self) -> None:
        text = self.tuff("header", *map(str, SHADERS.glob("*.*")), *LOADING)
        for variable, language, standard in ("CC", "c", "c99"), ("CC", "c", "c11"), ("CXX", "c++", "c++11"):
            compile_header(text, variable, language, standard)
            broken = text.replace("float direction[3]", "float direction[4]")
            self.assertNotEqual(compile_header(broken, variable, language, standard, check=False), 0)

    def test_lists_what_it_read_and_keeps_the_old_header_on_failure(self) -> None:
        Path("my part.glsl").write_text("void main() {}")
        Path("a.comp").write_text('#version 460\n#include "my part.glsl"\n')
        self.tuff("header", "a.comp", "-o", "a.h", "--depfile=a.d")
        self.assertEqual(Path("a.d").read_text(), "a.h: \\\n  a.comp \\\n  my\\ part.glsl\n")
        before = Path("a.h").read_text()
        Path("my part.glsl").write_text("oops")
        self.tuff("header", "a.comp", "-o", "a.h", status=1, says="error")
        self.assertEqual(Path("a.h").read_text(), before)


class Run(Case):
    def test_info_marks_the_chosen_adapter(self) -> None:
        self.assertRegex(self.tuff("info"), r"(?s)\* 0: .*Chosen: .*(yes|no) +mesh shaders")

    def test_inverts_an_image_of_odd_size(self) -> None:
        self.run_line("invert.comp --in src=in.png --out dst=out.png")
        self.assertEqual(read_png("out.png"), (13, 9, INVERTED))

    def test_sets_members_and_constants_of_a_pipeline_file(self) -> None:
        Path("a.comp.pipeline.ron").write_text('(shader: (path: "scale.comp", specialization_constants: {5: Int32(1)}))')
        self.run_line("a.comp.pipeline.ron --in In=in.bin --out Out=out.bin --set gain=0.5 --set Params.bias=0,0,10 "
                      "--set turn=1,2,100,4 --set table[1]=1000 --set EXTRA=-10000")
        self.assertEqual(floats("out.bin"), [i / 2 - 8890 for i in range(6)])

    def test_sets_a_transposed_matrix_by_the_columns_of_its_source(self) -> None:
        Path("m.comp.hlsl").write_text(
            "cbuffer P { float3x2 m; row_major float2x3 r; };\nRWStructuredBuffer<float> dst;\n[numthreads(1, 1, 1)]\n"
            "void main() { dst[0] = m[2][0]; dst[1] = m[0][1]; dst[2] = r[1][0]; dst[3] = r[0][2]; }")
        self.run_line("m.comp.hlsl --out dst=out.bin:16 --set m=1,2,3,4,5,6 --set r=10,20,30,40,50,60")
        self.assertEqual(floats("out.bin"), [3, 4, 20, 50])

    def test_draws_a_fragment_shader_to_two_outputs(self) -> None:
        Path("a.frag").write_text(
            "#version 460\nlayout(binding = 0) uniform texture2D photo;\nlayout(binding = 1) uniform sampler how;\n"
            "layout(location = 0) in vec2 uv;\nlayout(location = 0) out vec4 unsaved;\nlayout(location = 1) out vec4 copy;\n"
            "layout(location = 2) out uvec4 place;\n"
            "void main() { unsaved = copy = texture(sampler2D(photo, how), uv); place = uvec4(gl_FragCoord.xy, 7, 300); }")
        self.run_line("a.frag --in photo=in.png --out copy=copy.png --out place=place.png")
        self.assertLessEqual(max(abs(a - b) for a, b in zip(read_png("copy.png")[2], PIXELS)), 1)
        self.assertEqual(read_png("place.png"), (13, 9, bytes(v for y in range(9) for x in range(13) for v in (x, y, 7, 255))))


class RunFormats(Case):
    def test_jpeg_goes_out_and_comes_back(self) -> None:
        Path("flat.png").write_bytes(png(17, 5, bytes([200, 100, 30, 255] * 85)))
        self.run_line("invert.comp --in src=flat.png --out dst=photo.JPG")
        self.run_line("invert.comp --in src=photo.JPG --out dst=back.png:3x2")
        width, height, pixels = read_png("back.png")
        self.assertEqual((width, height), (3, 2))
        self.assertLessEqual(max(abs(a - b) for a, b in zip(pixels, [200, 100, 30, 255] * 6)), 3)
        Path("cut.jpg").write_bytes(Path("photo.JPG").read_bytes()[:-6])
        self.run_line("invert.comp --in src=cut.jpg --out dst=back.png", 1, "cut short")

    def test_hdr_and_16_bits_keep_their_values(self) -> None:
        Path("deep.png").write_bytes(png(2, 1, struct.pack(">8H", 257, 0, 0, 0, 65535, 0, 0, 0), 16))
        Path("up.comp").write_text(copy_shader(
            "layout(binding = 0) uniform usampler2D src; layout(binding = 1, rgba16f) uniform writeonly image2D dst;",
            "imageStore(dst, p, vec4(texelFetch(src, p, 0).r % 256 + 1));"))
        Path("down.comp").write_text(copy_shader(
            "layout(binding = 0) uniform sampler2D src; layout(binding = 1) buffer Out { float y[]; };",
            "y[p.x] = texelFetch(src, p, 0).g;"))
        self.run_line("up.comp --in src=deep.png --out dst=out.hdr")
        self.run_line("down.comp --in src=out.hdr --out Out=out.bin")
        self.assertEqual(floats("out.bin"), [2, 256])
        Path("cut.hdr").write_bytes(Path("out.hdr").read_bytes()[:-1])
        self.run_line("down.comp --in src=cut.hdr --out Out=out.bin", 1, "HDR file is cut short")

    def test_a_photo_is_turned_only_on_request(self) -> None:
        exif = b"eXIfMM\0*" + struct.pack(">IHHHIHHI", 8, 1, 0x112, 3, 1, 6, 0, 0)
        plain = png(2, 1, bytes(range(8)))
        chunk = struct.pack(">I", len(exif) - 4) + exif + struct.pack(">I", zlib.crc32(exif))
        Path("photo.png").write_bytes(plain[:33] + chunk + plain[33:])
        self.run_line("invert.comp --in src=photo.png --out dst=out.png")
        self.assertEqual(read_png("out.png")[:2], (2, 1))
        self.run_line("invert.comp --upright --in src=photo.png --out dst=out.png")
        self.assertEqual(read_png("out.png")[:2], (1, 2))

    def test_a_picture_in_a_buffer_is_a_warning(self) -> None:
        Path("a.comp").write_text(copy_shader("layout(binding = 0) buffer Data { uint first; };", "first += 1;"))
        self.run_line("a.comp --in Data=in.png --out Data=out.bin", 0, '"in.png" is a picture file')
        self.assertEqual(Path("out.bin").read_bytes()[:4], b"\x8aPNG")

    def test_one_channel_is_edited_in_place_by_stated_groups(self) -> None:
        Path("a.comp").write_text(copy_shader("layout(binding = 0, r32f) uniform image2D image;",
                                              "imageStore(image, p, 1 - imageLoad(image, p));"))
        self.run_line("a.comp --in image=in.png --out image=in.png --groups 13,2")
        self.assertEqual(read_png("in.png")[2], INVERTED[: 26 * 4 : 4] + PIXELS[26 * 4 :: 4])

    def test_a_buffer_is_covered_by_its_elements(self) -> None:
        Path("a.comp").write_text(copy_shader("layout(binding = 0) buffer Out { float head; vec2 pairs[]; };",
                                              "pairs[p.x].y = gl_NumWorkGroups.x;"))
        self.run_line("a.comp --out Out=a:b.bin:32 --set Out.head=9")
        self.assertEqual(floats("a:b.bin"), [9, 0, 0, 3, 0, 3, 0, 3])


class RunFailures(Case):
    def test_each_mistake_is_named_and_no_file_changes(self) -> None:
        Path("two.comp").write_text(copy_shader("layout(binding = 0) buffer A { int a; }; layout(binding = 1) buffer B { int b; };", "a = b = 1;"))
        Path("bad.comp").write_text("#version 460\n\nvoid main() { nope; }")
        Path("cut.png").write_bytes(Path("in.png").read_bytes()[:60])
        Path("out.png").write_text("precious")
        os.mkdir("folder")
        before = sorted(os.listdir())
        for line, status, says in [
            ("bad.comp --out dst=out.png", 1, "bad.comp:3"),
            ("invert.comp --in photo=in.png --out dst=out.png", 1, 'no input "photo"; its inputs: src, dst'),
            ("invert.comp --out dst=out.png:4x4", 1, "add --in src=PATH"),
            ("invert.comp --in src=cut.png --out dst=out.png", 1, 'cannot decode "cut.png"'),
            ("invert.comp --in src=in.png --out dst=out.bmp", 2, ".png, .jpg or .hdr"),
            ("scale.comp --in In=in.bin --out Out=out.png --set bias=1", 1, "takes 3 values"),
            ("scale.comp --in In=in.bin --out Out=out.png --set EXTRA=1.5", 1, 'cannot hold "1.5"'),
            ("scale.comp --in In=in.bin --out Out=out.png --set gain=1e39", 1, 'cannot hold "1e39"'),
            ("scale.comp --in In=in.bin --out Out=out.png --groups 4000000000", 1, "4000000000"),
            ("two.comp --out A=out.png --out B=folder", 1, 'cannot write "folder"'),
        ]:
            with self.subTest(line):
                self.run_line(line, status, says)
                self.assertEqual(Path("out.png").read_text(), "precious")
                self.assertEqual(sorted(os.listdir()), before)


if __name__ == "__main__":
    unittest.main()
