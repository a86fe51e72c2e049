"""Uses the inspector's page in a browser. It leaves small.png and large.png to look at."""

import sys
import unittest

from browser import Browser
from frames import HOSTILE_NAME, load, run_frames

NEXT_FRAME = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"


class Page(unittest.TestCase):
    browser: Browser

    @classmethod
    def setUpClass(cls) -> None:
        run_frames("small", "observed", "large")
        cls.browser = Browser()
        cls.addClassCleanup(cls.browser.close)

    def tearDown(self) -> None:
        self.assertEqual(self.browser.errors(), [])

    def expect_details(self, *parts: str) -> None:
        details = self.browser.evaluate("document.getElementById('details').textContent")
        for part in parts:
            self.assertIn(part, details)

    def filter(self, text: str) -> None:
        self.browser.click("#filter")
        self.browser.evaluate("document.getElementById('filter').select()")
        self.browser.call("Input.insertText", text=text)

    def test_rows_are_in_the_order_run_and_say_what_became_of_each_pass(self) -> None:
        self.browser.open("small.html")
        names = self.browser.texts("#grid .name")
        self.assertEqual(names[:-1], ["simulate", "clear", "sky", "ground", "unused", "blur x", "blur y"])
        self.assertEqual(self.browser.texts("#grid .skipped .name"), ["clear", "unused"])
        lanes = self.browser.evaluate("[...document.querySelectorAll('.node > circle')].map(dot => dot.cx.baseVal.value)")
        self.assertEqual([lane == lanes[0] for lane in lanes], [True] + [False] * 5)
        for name, fate in ("unused", "Culled"), ("clear", "load op of sky"), ("ground", "render pass of sky"):
            self.browser.click("#grid .name", name)
            self.expect_details(fate)

    def test_a_barrier_says_which_write_which_read_and_which_layouts(self) -> None:
        self.browser.open("small.html")
        self.browser.click("#grid .name", "blur x")
        self.browser.press("ArrowUp")
        self.expect_details("Read after write", "ground wrote it", "colour write", "blur x reads it (blit read)")
        self.expect_details("COLOR_ATTACHMENT_OPTIMAL → TRANSFER_SRC_OPTIMAL")
        self.browser.screenshot("small.png")
        self.browser.click("#grid .name", "blur y")
        self.browser.press("ArrowUp")
        self.expect_details("Memory is reused, with a new layout: blurred", "blur x read its memory")
        self.browser.click("#grid .barrier text", "wait for compute")
        self.expect_details("across queues: counter", "simulate wrote it")
        self.browser.click("#details .link", "simulate")
        self.expect_details("compute, on compute 1.0", "bytes 256–259")

    def test_memory_shows_what_shares_it_and_times_show_each_pass(self) -> None:
        self.browser.open("small.html")
        self.browser.click("#tab-memory")
        self.browser.click("#memory svg rect", "color")
        self.expect_details("32 × 32 R8G8B8A8_UNORM", "Shares memory withblurred")
        self.browser.click("#tab-times")
        slowest = max(load("small.json")["passes"], key=lambda item: item.get("gpu_ns", 0))
        self.assertEqual(self.browser.texts("#times .link")[0], slowest["name"])
        self.assertEqual(len(self.browser.texts("#times .link")), 6)

    def test_names_stay_text(self) -> None:
        self.browser.open("small.html")
        self.browser.click("#grid .name", "</script>")
        self.assertEqual(self.browser.texts("h1, h2"), [HOSTILE_NAME] * 2)
        for tab in "memory", "times":
            self.browser.click(f"#tab-{tab}")
        self.assertEqual(self.browser.texts("img"), [])
        self.assertIn("Tuff inspector", self.browser.evaluate("document.title"))

    def test_every_row_of_a_frame_with_several_submits_can_be_selected(self) -> None:
        self.browser.open("observed.html")
        capture = load("observed.json")
        self.browser.click("#grid .name", "first")
        self.browser.press("Escape")
        seen = set()
        for _ in capture["nodes"] + capture["barriers"]:
            self.browser.press("ArrowDown")
            seen.add(self.browser.evaluate("document.querySelector('#grid .chosen').dataset.select"))
        self.assertEqual(len(seen), len(capture["nodes"] + capture["barriers"]))

    def test_a_thousand_passes_scroll_and_filter(self) -> None:
        self.browser.open("large.html")
        self.assertLess(self.browser.evaluate("document.querySelectorAll('*').length"), 1000)
        self.browser.evaluate("document.getElementById('passes').scrollTop = 1e6; " + NEXT_FRAME)
        self.browser.click("#grid .name", "step 999")
        self.expect_details("number 1000 of 1000", "sum 998")
        self.browser.screenshot("large.png")
        self.filter("SUM 737")
        self.browser.evaluate(NEXT_FRAME)
        self.assertEqual(self.browser.texts("#grid .name"), ["step 737", "step 738"])
        self.browser.click("#show-barriers")
        self.assertEqual(self.browser.texts("#grid .barrier"), [])
        self.filter("no such pass")
        self.assertEqual(self.browser.texts("#shown"), ["0 of 1000 commands"])
        self.filter("s")
        for tab in "memory", "times":
            self.browser.click(f"#tab-{tab}")
            self.assertEqual(len(self.browser.texts(f"#{tab} tr")), 201)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
