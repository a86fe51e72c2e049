"""Reads captures as JSON, as the Trace Event format and with Graphviz, and checks them against the frames' code."""

import itertools
import json
import subprocess
import sys
import unittest
from decimal import Decimal
from pathlib import Path
from xml.etree import ElementTree

from frames import DISCRETE, HOSTILE_NAME, Json, index_of, load, run_frames


def setUpModule() -> None:
    for old in Path().glob("*.*"):
        old.unlink()
    run_frames("small", "observed", "unchanged", TUFF_CAPTURE="last frame.json")


def reasons(capture: Json, resource: str) -> list[Json]:
    index = index_of(capture["resources"], resource)
    return [reason for barrier in capture["barriers"] for reason in barrier["reasons"] if reason["resource"] == index]


class JsonCapture(unittest.TestCase):
    def setUp(self) -> None:
        self.small = load("small.json")
        self.nodes = self.small["nodes"]

    def test_names_come_back_as_they_were_given(self) -> None:
        self.assertEqual((self.small["format"], self.small["version"]), ("tuff-capture", 1))
        self.assertEqual(self.small["graph"], HOSTILE_NAME)
        self.assertEqual(self.small["passes"][-1]["name"], HOSTILE_NAME)
        self.assertIn(HOSTILE_NAME, [resource["name"] for resource in self.small["resources"]])

    def test_each_node_has_its_fate_and_queue(self) -> None:
        fates = ["ran", "folded", "ran", "merged", "culled", "ran", "ran", "ran"]
        self.assertEqual([node["fate"] for node in self.nodes], fates)
        self.assertEqual([node.get("order") for node in self.nodes], [0, None, 1, 2, None, 3, 4, 5])
        self.assertEqual([node["into"] for node in self.nodes if "into" in node], [index_of(self.nodes, "sky")] * 2)
        queue = self.small["queues"][self.nodes[0]["queue"]]["name"]
        self.assertEqual(queue, "compute 1.0" if DISCRETE else "graphics 0.0")
        self.assertEqual([use["bytes"] for use in self.nodes[0]["uses"]], [[256, 260], [0, 4]])
        self.assertEqual(len(self.nodes[index_of(self.nodes, "unused")]["uses"]), 2)

    def test_a_transition_names_the_write_the_read_and_the_layouts(self) -> None:
        (reason,) = [item for item in reasons(self.small, "color") if item["later"] == index_of(self.nodes, "blur x")]
        self.assertEqual(self.nodes[reason["earlier"]]["name"], "ground")
        self.assertIn("colour write", reason["earlier_access"])
        self.assertEqual(reason["later_access"], ["blit read"])
        layouts = (reason["old_layout"], reason["new_layout"])
        self.assertEqual(layouts, ("COLOR_ATTACHMENT_OPTIMAL", "TRANSFER_SRC_OPTIMAL"))

    def test_a_buffer_is_waited_for_across_queues_or_by_a_barrier(self) -> None:
        kinds = {reason["kind"] for reason in reasons(self.small, "counter") if reason["earlier"] == 0}
        self.assertEqual(kinds, {"wait" if DISCRETE else "hazard"})

    def test_every_barrier_is_listed_and_has_a_reason(self) -> None:
        for capture in self.small, load("observed.json"):
            barriers = capture["barriers"]
            self.assertEqual(sum(barrier["call"] for barrier in barriers), capture["stats"]["barrier_calls"])
            self.assertEqual(sum(len(barrier["images"]) for barrier in barriers), capture["stats"]["image_barriers"])
            self.assertTrue(all(barrier["reasons"] or barrier["for_host"] for barrier in barriers))

    def test_values_share_memory_only_at_different_times(self) -> None:
        shared = []
        for a, b in itertools.combinations(self.small["memory"], 2):
            if a["block"] == b["block"] and abs(a["offset"] - b["offset"]) < a["size"]:
                self.assertLess(a["last"], b["first"])
                shared.append([self.small["resources"][placed["resource"]]["name"] for placed in (a, b)])
        self.assertEqual(shared, [["color", "blurred"]])
        end = max(placed["offset"] + placed["size"] for placed in self.small["memory"])
        self.assertEqual(end, self.small["stats"]["transient_bytes"])

    def test_a_frame_of_several_submits_is_one_capture(self) -> None:
        capture = load("observed.json")
        ran = sorted((node for node in capture["nodes"] if "order" in node), key=lambda node: node["order"])
        expected = [("compute", 0), ("readback", 0), ("observation", 0), ("compute", 1), ("host", 1), ("compute", 2)]
        self.assertEqual([(node["kind"], node["submit"]) for node in ran], expected)
        self.assertEqual([ran[i]["name"] for i in (0, 2, 3, 4, 5)], ["first", "tuff_get", "deferred", "double", "last"])
        self.assertEqual([node["name"] for node in capture["nodes"] if node["fate"] == "culled"], ["never"])
        self.assertEqual([resource["name"] for resource in capture["resources"]].count("counter"), 1)
        self.assertEqual(("cpu" in ran[4], "gpu" in ran[4], ran[4]["queue"]), (True, False, None))


class Environment(unittest.TestCase):
    def test_the_last_real_frame_is_saved(self) -> None:
        capture = load("last frame.json")
        self.assertEqual((capture["graph"], capture["frame"], len(capture["passes"])), ("main", 3, 8))
        self.assertGreater(capture["gpu_ns"], 0)

    @unittest.skipUnless(DISCRETE, "one driver is enough")
    def test_a_file_that_cannot_be_written_is_a_warning(self) -> None:
        self.assertIn("does not end in .html", run_frames("unchanged", TUFF_CAPTURE="frame.txt"))
        self.assertIn('cannot be written to "none/frame.dot"', run_frames("unchanged", TUFF_CAPTURE="none/frame.dot"))


class Trace(unittest.TestCase):
    def test_slices_lie_on_named_tracks_and_do_not_overlap(self) -> None:
        events = json.loads(Path("small.trace.json").read_text(encoding="utf-8"), parse_float=Decimal)["traceEvents"]
        self.assertEqual({event["ph"] for event in events}, {"M", "X"})
        names = {(event["pid"], event["tid"]): event["args"]["name"] for event in events if event["name"] == "thread_name"}
        tracks: dict[str, list[Json]] = {}
        for event in sorted((event for event in events if event["ph"] == "X"), key=lambda event: event["args"]["order"]):
            self.assertTrue(event["ts"] >= 0 and event["dur"] >= 0)
            tracks.setdefault(names[event["pid"], event["tid"]], []).append(event)
        for track in tracks.values():
            for earlier, later in zip(track, track[1:]):
                self.assertLessEqual(earlier["ts"] + earlier["dur"], later["ts"])
        counts = {"compute 1.0": 1, "graphics 0.0": 5} if DISCRETE else {"graphics 0.0": 6}
        self.assertEqual({name: len(track) for name, track in tracks.items()}, counts | {"thread 0": 6})
        last, (begin, end) = tracks["graphics 0.0"][-1], load("small.json")["nodes"][-1]["gpu"]
        self.assertEqual((last["name"], last["dur"] * 1000), (HOSTILE_NAME, end - begin))


class Graphviz(unittest.TestCase):
    def test_dot_draws_the_flow_with_names_as_text(self) -> None:
        drawn = subprocess.run(["dot", "-Tsvg", "small.dot"], capture_output=True, check=True)
        self.assertNotIn(b"small.dot", drawn.stderr)
        picture = ElementTree.fromstring(drawn.stdout)
        self.assertIn(HOSTILE_NAME.split("\n", maxsplit=1)[0], [text.text for text in picture.findall(".//{*}text")])
        edges = {group.findtext("{*}title") for group in picture.findall(".//{*}g[@class='edge']")}
        color = index_of(load("small.json")["resources"], "color")
        self.assertLessEqual({f"n3->r{color}_4", f"r{color}_4->n4", f"r{color}_4->n5"}, edges)
        subprocess.run(["acyclic", "-n", "small.dot"], check=True)
        subprocess.run(["acyclic", "-n", "observed.dot"], check=True)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
