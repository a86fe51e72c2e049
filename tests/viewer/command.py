"""Runs example-viewer, whose path is the argument: its plan as a capture shows it, and the files that it refuses."""

import base64
import json
import os
import struct
import subprocess
import sys
import unittest
from pathlib import Path
from typing import Any

VIEWER = sys.argv.pop(1)
DISCRETE = os.environ["TUFF_TEST_DRIVER"] == "discrete"
FOLDER = Path("Zoë's files")


def run_viewer(*options: str, **environment: str) -> tuple[int, str]:
    """Returns the exit status, and all that was printed but the count of frames."""
    command = [os.environ["TUFF_TEST_LAUNCHER"], VIEWER, "--headless", "--size", "48x32", *options]
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True, check=False)
    lines = [line for line in (done.stdout + done.stderr).splitlines() if line and not line.startswith("frame ")]
    return done.returncode, "\n".join(lines)


def triangle(corner: float = 1, **members: Any) -> str:
    data = base64.b64encode(struct.pack("<9f", 0, 0, 0, 1, 0, 0, 0, corner, 0)).decode()
    model = {
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0, "name": "né"}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "material": 0}]}],
        "materials": [{}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}],
        "bufferViews": [{"buffer": 0, "byteLength": 36}],
        "buffers": [{"byteLength": 36, "uri": f"data:application/octet-stream;base64,{data}"}],
    }
    return json.dumps(model | members, indent=1, ensure_ascii=False)


def put(name: str, content: str | bytes) -> str:
    FOLDER.mkdir(exist_ok=True)
    (FOLDER / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return str(FOLDER / name)


SKY = b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 2\n" + bytes([128, 64, 32, 129]) * 2


class Viewer(unittest.TestCase):
    def test_a_run_is_silent_and_its_occlusion_overlaps_its_shadows(self) -> None:
        model = put("modèle 1.gltf", "\ufeff" + triangle(materials=[{"alphaMode": "MASK"}]).replace("\n", "\r\n"))
        options = ["--model", model, "--sky", put("ciel d'été.hdr", SKY), "--frames", "3"]
        self.assertEqual(run_viewer(*options, TUFF_CAPTURE="frame.json"), (0, ""))
        if not DISCRETE:  # The others have one queue.
            return
        capture = json.loads(Path("frame.json").read_text(encoding="utf-8"))
        nodes = {node["name"]: node for node in capture["nodes"]}
        depth, light = nodes["depth"], nodes["light"]
        compute = [nodes["occlusion"], nodes["denoise occlusion"]]
        shadows = [nodes[f"shadow {index}"] for index in range(4)]
        self.assertEqual({node["queue"] for node in [depth, *shadows]}, {light["queue"]})
        self.assertNotIn(light["queue"], {node["queue"] for node in compute})

        # The compute queue gets the depth before the first shadow, and only the light, after the last, waits for it.
        self.assertLess(max(shadow["order"] for shadow in shadows), light["order"])
        graphics = [barrier for barrier in capture["barriers"] if barrier["queue"] == light["queue"]]
        released = [each["before"] for each in graphics if any(why["kind"] == "release" for why in each["reasons"])]
        self.assertEqual(released, [depth["order"] + 1])
        self.assertEqual(min(shadow["order"] for shadow in shadows), depth["order"] + 1)
        self.assertEqual([each["before"] for each in graphics if each["waits_for_queues"]], [light["order"]])
        # A submit waits at its start and signals at its end, so the depth, the occlusion, the shadows and the rest need
        # one each. With fewer, the shadows would share one with a signal or a wait.
        self.assertEqual((capture["stats"]["submits"], capture["stats"]["queue_waits"]), (4, 2))

    @unittest.skipUnless(DISCRETE, "one driver is enough")
    def test_bad_input_is_refused_with_its_cause(self) -> None:
        textured = {
            "materials": [{"emissiveTexture": {"index": 0}}],
            "textures": [{"source": 0}],
            "images": [{"uri": "pas%20l%C3%A0.png"}],
        }
        good = put("good.gltf", triangle())
        layers = b"DDS " + struct.pack("<7I44x2I4s20x5I", 124, 0x1007, 1, 1, 0, 0, 1, 32, 4, b"DX10", 0x1000, 0, 0, 0, 0)
        layers += struct.pack("<5I8x", 28, 3, 0, 2, 0)
        # Children come before their parents, as many exporters write them.
        chain = triangle(nodes=[{"mesh": 0}, *({"children": [i]} for i in range(500))], scenes=[{"nodes": [500]}])
        cases = [
            (["--model", put("deep.gltf", chain.encode("utf-16"))], ["deep.gltf", "more than 500 levels"]),
            (["--model", "absent é.glb"], ["absent é.glb", "No such file"]),
            (["--model", put("cut.gltf", triangle()[:200])], ["cut.gltf", "cut short"]),
            (["--model", put("nan.gltf", triangle(float("nan")).encode("utf-16"))], ["not a number"]),
            (["--model", put("textured.gltf", triangle(**textured))], ["pas là.png", "No such file"]),
            (["--model", good, "--sky", put("cut.hdr", SKY[:-3])], ["cut.hdr", "cut short"]),
            (["--model", good, "--sky", put("layers.dds", layers)], ["layers.dds", "one panorama or one cube"]),
            (["--model", good, "--camera", "0,90,1"], ["--camera"]),
            (["--without", "bloom,fog"], ['"fog"']),
        ]
        for options, texts in cases:
            with self.subTest(options):
                status, output = run_viewer(*options)
                self.assertEqual(status, 1, output)
                for text in texts:
                    self.assertIn(text, output)


if __name__ == "__main__":
    unittest.main()
