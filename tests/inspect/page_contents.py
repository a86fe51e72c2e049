"""Looks at the contents of pictures.c in a browser, against texels that are worked out here.

It leaves contents.png, buffer.png and folded.png to look at.
"""

import json
import sys
import unittest
from pathlib import Path

from browser import Browser
from frames import HOSTILE_NAME, load, run_frames

SETTLED = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(() => setTimeout(done))))"
PAINTED = """new Promise(done => {
    const poll = () => document.querySelector('#strip canvas.painted') && !unpainted.length ? done() : setTimeout(poll, 20);
    poll();
})"""


def capture(path: str, *arguments: str, **environment: str) -> str:
    Path(path).unlink(missing_ok=True)
    return run_frames(*arguments, **{"TUFF_CAPTURE": path, "TUFF_CAPTURE_CONTENTS": "1"} | environment)


def counting_word(texel: int) -> int:
    """A texel of four bytes, in an image whose bytes count up."""
    return int.from_bytes(bytes(range(4 * texel, 4 * texel + 4)), "little")


class Contents(unittest.TestCase):
    browser: Browser

    @classmethod
    def setUpClass(cls) -> None:
        capture("pictures.html", "2")
        capture("scaled.html", "1", TUFF_CAPTURE_BUDGET="1")
        cls.browser = Browser(1400, 900)
        cls.addClassCleanup(cls.browser.close)

    def setUp(self) -> None:
        self.browser.open("pictures.html")

    def tearDown(self) -> None:
        self.assertEqual(self.browser.errors(), [])

    def text(self, selector: str) -> str:
        found: str = self.browser.evaluate(f"document.querySelector({json.dumps(selector)}).textContent")
        return found

    def show(self, node: str, resource: str) -> None:
        self.browser.click("#strip .thumbnail", node + resource)

    def choose(self, select: str, option: str) -> None:
        """Headless Chromium opens no list of options to click on."""
        self.browser.evaluate(
            f"""(select => {{
                select.selectedIndex = [...select.options].findIndex(({{text}}) => text.includes({json.dumps(option)}));
                select.dispatchEvent(new Event('change'));
            }})(document.getElementById('{select}'))"""
        )

    def type_in(self, selector: str, text: str) -> None:
        self.browser.click(selector)
        self.browser.evaluate(f"document.querySelector('{selector}').select()")
        self.browser.call("Input.insertText", text=text)
        self.browser.click("#title")
        self.browser.evaluate(SETTLED)

    def place_of(self, x: int, y: int, width: int, height: int) -> tuple[float, float]:
        box = self.browser.evaluate("document.getElementById('picture').getBoundingClientRect().toJSON()")
        return box["x"] + (x + 0.5) * box["width"] / width, box["y"] + (y + 0.5) * box["height"] / height

    def texel(self, x: int, y: int, width: int = 160, height: int = 120) -> str:
        self.browser.click_at(*self.place_of(x, y, width, height))
        return self.text("#texel")

    def pixel(self, x: int, y: int, canvas: str = "#picture") -> list[int]:
        found: list[int] = self.browser.evaluate(
            f"""(copy => {{
                copy.drawImage(document.querySelector('{canvas}'), {-x}, {-y});
                return [...copy.getImageData(0, 0, 1, 1).data.slice(0, 3)];
            }})(new OffscreenCanvas(1, 1).getContext('2d'))"""
        )
        return found

    def test_the_value_under_the_pointer_is_exact(self) -> None:
        self.show("light", "hdr")
        self.assertEqual(self.texel(33, 100), "(33, 100) R 0.2578125 G 0.78125 B 0.25 A 0.25")
        x, y = self.place_of(1, 2, 160, 120)
        self.browser.call("Input.dispatchMouseEvent", type="mouseMoved", x=x, y=y)
        self.assertEqual(self.text("#texel"), "(1, 2) R 0.0078125 G 0.015625 B 0.25 A 0.25")
        self.show("light", "depth")
        self.assertEqual(self.texel(5, 5), "(5, 5) D 0.1")
        self.show("light", "depth (stencil)")
        self.assertEqual(self.texel(5, 5), "(5, 5) S 7")
        self.show("stripes", "target")
        self.assertEqual(self.texel(35, 5), "(35, 5) R 0.2353 (60) G 0.2 (51) B 1 (255) A 1 (255)")
        self.assertEqual(self.pixel(35, 5), [60, 51, 255])

    def test_nan_and_infinity_are_marked_counted_and_found(self) -> None:
        self.assertEqual(self.browser.texts("#strip mark"), ["NaN"])
        self.show("light", "hdr")
        self.assertEqual([self.pixel(81, 61), self.pixel(10, 20)], [[255, 0, 255], [0, 255, 255]])
        self.assertIn("NaN in 1 texel. Infinity in 1 texel.", self.text("#contents"))
        self.browser.click("#first-bad")
        self.assertEqual(self.text("#texel"), "(81, 61) R 0.6328125 G NaN B 0.25 A 0.25")
        self.browser.evaluate(PAINTED)
        self.browser.screenshot("contents.png")

    def test_channels_and_the_range_change_the_picture(self) -> None:
        self.show("light", "hdr")
        self.assertEqual(self.pixel(64, 0), [188, 0, 137])  # 0.5, 0 and 0.25 on the sRGB curve
        self.browser.click("#curve")
        self.assertEqual(self.pixel(64, 0), [128, 0, 64])
        self.browser.click(".channel:not(:first-child)", "G")
        self.assertEqual(self.pixel(0, 32), [64, 64, 64])
        self.type_in("#most", "0.5")
        self.assertEqual(self.pixel(0, 32), [128, 128, 128])
        self.browser.click("#fit")
        self.assertEqual([self.pixel(0, 0), self.pixel(0, 119)], [[0, 0, 0], [255, 255, 255]])

    def test_mips_faces_slices_and_samples(self) -> None:
        self.show("load", "cube")
        self.choose("level", "−Y")
        self.assertEqual(self.texel(1, 2, 4, 4), f"(1, 2) R {3 * 16 + 2 * 4 + 1}")
        self.choose("part", "mip 1")
        self.assertEqual(self.texel(1, 1, 2, 2), f"(1, 1) R {96 + 3 * 4 + 3}")
        self.show("load", "volume")
        self.choose("level", "3")
        self.assertEqual(self.texel(1, 0, 8, 8), f"(1, 0) R {-63 / 127:.4} (-63)")
        self.show("edges", "samples")
        self.assertEqual(self.texel(5, 5), "(5, 5) R 0 G 0 B 0 A 0")
        self.choose("sample", "1")
        self.assertRegex(self.texel(5, 5), r"R 0 G 0\.20*\d? B 1 A 1$")

    def test_packed_formats(self) -> None:
        word = counting_word(63)
        self.show("load", "packed")
        self.assertRegex(self.texel(7, 7, 8, 8), rf"\({word & 1023}\) .*\({word >> 10 & 1023}\) .*\({word >> 20 & 1023}\) A 1 \(3\)")
        self.show("load", "shared")
        shared = [(word >> shift & 511) * 2 ** ((word >> 27) - 24) for shift in (0, 9, 18)]
        self.assertEqual([float(number) for number in self.texel(7, 7, 8, 8).split()[3::2]], shared)
        word = counting_word(3)
        self.show("load", "small floats")
        fields = (word & 2047, 64), (word >> 11 & 2047, 64), (word >> 22, 32)
        small = [(1 + bits % steps / steps) * 2 ** (bits // steps - 15) for bits, steps in fields]
        self.assertEqual([float(number) for number in self.texel(1, 1, 2, 2).split()[3::2]], small)

    def test_a_name_stays_text(self) -> None:
        self.show("load", "</script>")
        self.assertEqual(self.browser.texts("#contents h2"), [HOSTILE_NAME])
        self.assertEqual(self.pixel(1, 0), [6, 5, 4])
        self.assertEqual(self.browser.evaluate("document.querySelectorAll('img').length"), 0)

    def test_a_buffer_is_the_shaders_struct(self) -> None:
        self.show("simulate", "swarm")
        values = self.text("#values")
        for part in "count150", "items: 150 elements of 80 bytes", "indexpositionagespinhistory", "7(7, 0.1, -2)-7[(1, 2), (3, 4)]":
            self.assertIn(part, values)
        self.browser.screenshot("buffer.png")
        self.browser.click("#values .link", "next")
        self.assertIn("149(149, 0.1, -2)-149", self.text("#values"))
        self.browser.click("#values .link", "10 elements")
        self.assertIn("items[100].history: 10 elements of 4 bytesindexvalue01001100.25", self.text("#values"))
        self.choose("layout", "plain uints")
        self.assertIn("indexvalue0150", self.text("#values"))

    def test_the_strip_shows_the_frame_being_built(self) -> None:
        self.assertEqual(self.browser.texts("#strip .thumbnail > :nth-child(2)")[:5], ["light"] * 3 + ["count", "simulate"])
        self.show("stripes", "target")
        self.browser.evaluate(SETTLED)
        self.browser.evaluate(PAINTED)
        self.assertEqual(self.pixel(2, 2, "#strip .chosen canvas"), [0, 51, 255])
        self.browser.press("ArrowRight")
        self.assertEqual(self.text("#contents h2"), "target after overlay")

    def test_what_does_not_fit_the_budget_is_scaled_down_and_said_to_be(self) -> None:
        self.browser.open("scaled.html")
        self.assertLess(Path("scaled.html").stat().st_size, (1 << 20) * 4 / 3 + 200_000)
        self.assertIn("budget of 1.00 MiBnoise after countone texel in each 2 × 2", self.text("#details"))
        self.show("count", "noise")
        self.assertIn("Scaled down to one texel in each 2 × 2", self.text("#contents"))
        self.choose("zoom", "2×")
        self.assertEqual(self.texel(31, 21, 1024, 512), "(30, 20) R 200030")

    def test_rows_say_what_a_pass_does_and_read_only_columns_fold(self) -> None:
        work = self.browser.texts("#grid .work")
        for expected in "noise.comp · 128×64 groups", "simulate.comp · 3 groups", "textured.frag · 12 draws":
            self.assertIn(expected, work)
        self.assertEqual(self.browser.texts("#grid .part"), ["mip 1, layer 4"])
        self.assertIn("12 read-only", self.browser.texts("#grid .resource text"))
        self.assertNotIn("material 3", self.browser.texts("#grid .resource text"))
        self.browser.click("#grid .name", "stripes")
        self.assertRegex(self.text("#details"), r"pictures\.c:\d+.*material 3bound to albedo")
        self.browser.screenshot("folded.png")
        self.browser.click("#fold")
        self.assertNotIn("12 read-only", self.browser.texts("#grid .resource text"))

    def test_advice_memory_and_the_note_on_times(self) -> None:
        details = self.text("#details")
        self.assertIn('"overlay" did not merge with "stripes": only one of them has the depth attachment', details)
        self.assertIn("State `usage` as VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT.", details)
        self.assertRegex(self.text("#stats"), r"created memory\d+(\.\d+)? KiB")
        self.browser.click("#tab-memory")
        self.assertIn("Created memory that the frame uses", self.text("#memory"))
        self.browser.click("#tab-times")
        self.assertIn("Do not trust its times for compute passes", self.text("#times"))


class Environment(unittest.TestCase):
    def test_the_chosen_frame_is_written_before_a_crash(self) -> None:
        capture("chosen.json", "3", "crash", TUFF_CAPTURE_FRAME="2")
        self.assertEqual(load("chosen.json")["frame"], 2)

    def test_a_frame_that_never_comes_and_a_wrong_number_are_warnings(self) -> None:
        messages = capture("never.json", "1", TUFF_CAPTURE_FRAME="5", TUFF_CAPTURE_BUDGET="lots")
        self.assertIn("TUFF_CAPTURE_FRAME is 5, and no graph", messages)
        self.assertIn('TUFF_CAPTURE_BUDGET is "lots", and must be a number from 1 to 256', messages)
        self.assertFalse(Path("never.json").exists())

    def test_contents_change_nothing_else_in_a_capture_and_the_switches_need_no_code(self) -> None:
        capture("with.json", "2")
        messages = capture("without.json", "2", TUFF_CAPTURE_CONTENTS="0", TUFF_DEBUG="find_nan,lint")
        self.assertRegex(messages, r'\Apass "light" wrote NaN to image "hdr" at \(81, 61\); the pass is at \S*pictures\.c:\d+\n\Z')
        self.assertNotIn("contents", load("without.json"))
        for member in "stats", "barriers", "memory":
            self.assertEqual(load("with.json")[member], load("without.json")[member])


if __name__ == "__main__":
    unittest.main(argv=[sys.argv[0], *sys.argv[2:]])
