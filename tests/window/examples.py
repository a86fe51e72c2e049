"""Runs the windowed examples under the X server of the test, and works them with xdotool.

Usage: examples.py FOLDER_OF_PROGRAMS [unittest options]
"""

import contextlib
import ctypes
import os
import subprocess
import sys
import time
import unittest
from collections.abc import Callable, Iterator
from pathlib import Path

PROGRAMS = Path(sys.argv.pop(1))
WIDTH, HEIGHT = 480, 240
SIZE = ["--size", f"{WIDTH}x{HEIGHT}"]
PATIENCE = 120  # seconds, on a busy machine


def command(name: str, *options: str) -> list[str]:
    return [os.environ["TUFF_TEST_LAUNCHER"], str(PROGRAMS / f"example-{name}"), *options]


def output_of(*words: str) -> bytes:
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, timeout=PATIENCE).stdout


def xdotool(*words: object) -> None:
    output_of("xdotool", *map(str, words))


def saved_picture(name: str, *options: str) -> bytes:
    output_of(*command(name, *SIZE, "--out", "picture.png", *options))
    return output_of("convert", "picture.png", "-depth", "8", "rgb:-")


def screenshot(window: int) -> bytes:
    return output_of("import", "-silent", "-window", str(window), "-depth", "8", "rgb:-")


def pixel(picture: bytes, x: int, y: int) -> tuple[int, ...]:
    return tuple(picture[3 * (y * WIDTH + x) :][:3])


def find_windows(title: str) -> list[int]:
    search = ["xdotool", "search", "--onlyvisible", "--name", f"^{title}$"]
    return [int(word) for word in subprocess.run(search, check=False, capture_output=True).stdout.split()]


def wait_until(what: str, condition: Callable[[], object]) -> None:
    end = time.monotonic() + PATIENCE
    while not condition():
        if time.monotonic() > end:
            raise AssertionError(f"it never happened that {what}")
        time.sleep(0.05)


def ask_to_close(window: int) -> None:
    """Sends what a window manager sends for the close button, which this xdotool cannot."""
    x11 = ctypes.CDLL("libX11.so.6")
    x11.XOpenDisplay.restype = ctypes.c_void_p
    display = ctypes.c_void_p(x11.XOpenDisplay(None))
    protocols, delete = (x11.XInternAtom(display, name, 0) for name in (b"WM_PROTOCOLS", b"WM_DELETE_WINDOW"))
    client_message = 33
    # An XClientMessageEvent: type, serial, send_event, display, window, message_type, format, data.
    event = (ctypes.c_long * 24)(client_message, 0, 0, 0, window, protocols, 32, delete)
    x11.XSendEvent(display, ctypes.c_ulong(window), 0, ctypes.c_long(0), event)
    x11.XCloseDisplay(display)


@contextlib.contextmanager
def running(name: str) -> Iterator[int]:
    """Gives the example's window, and in the end closes it and expects a clean exit."""
    xdotool("mousemove", 1000, 1000)
    with subprocess.Popen(command(name, *SIZE)) as process:
        try:
            wait_until(f"{name} opened a window", lambda: process.poll() is not None or find_windows(name))
            window = find_windows(name)[0]
            yield window
            ask_to_close(window)
            if process.wait(PATIENCE) != 0:
                raise AssertionError(f"{name} exited with {process.returncode}")
        finally:
            process.kill()


def near(a: bytes | tuple[int, ...], b: bytes | tuple[int, ...], tolerance: int = 1) -> bool:
    return len(a) == len(b) and (a == b or all(abs(x - y) <= tolerance for x, y in zip(a, b)))


def change_by(window: int, *words: object) -> bytes:
    """Runs xdotool, waits for the picture to change, and returns the new one."""
    before = screenshot(window)
    xdotool(*words)
    wait_until(f"xdotool {words} changed the picture", lambda: screenshot(window) != before)
    return screenshot(window)


def encode(linear: float) -> int:
    return round(255 * (12.92 * linear if linear < 0.0031308 else 1.055 * linear ** (1 / 2.4) - 0.055))


class Examples(unittest.TestCase):
    def test_the_triangle_in_a_window_has_the_colours_of_its_corners(self) -> None:
        picture = saved_picture("triangle")
        for x, y in ((240, 120), (120, 200), (360, 200)):
            red = (0.75 - (2 * (y + 0.5) / HEIGHT - 1)) / 1.5
            green = (1 - red + (2 * (x + 0.5) / WIDTH - 1) / 0.75) / 2
            self.assertTrue(near(pixel(picture, x, y), tuple(map(encode, (red, green, 1 - red - green))), 2))
        self.assertTrue(near(pixel(picture, 5, 5), tuple(map(encode, (0.01, 0.01, 0.02)))))

    def test_the_quad_looks_as_it_does_headless_and_a_click_makes_it_a_wireframe(self) -> None:
        headless = saved_picture("quad", "--headless", "--frames", "3")
        inside, background = (360, 195), tuple(map(encode, (0.02, 0.02, 0.03)))
        self.assertFalse(near(pixel(headless, *inside), background, 20))
        with running("quad") as window:
            wait_until("the window showed the headless picture", lambda: near(screenshot(window), headless))
            change_by(window, "mousemove", "--window", window, 27, 46)
            xdotool("click", 1)
            wait_until("the quad was hollow", lambda: near(pixel(screenshot(window), *inside), background))

    def test_the_mandelbrot_set_is_where_it_should_be_and_follows_the_mouse(self) -> None:
        headless = saved_picture("mandelbrot", "--headless", "--steps", "200")
        wrong = 0
        for x, y in ((x, y) for x in range(0, WIDTH, 8) for y in range(0, HEIGHT, 8)):
            c, z = complex(-0.6 + (x + 0.5 - WIDTH / 2) * 2.5 / HEIGHT, (y + 0.5 - HEIGHT / 2) * 2.5 / HEIGHT), 0j
            escapes = any(abs(z := z * z + c) >= 16 for _ in range(199))
            wrong += escapes == (pixel(headless, x, y) == (0, 0, 0))
        self.assertLessEqual(wrong, 2)  # Points on the very edge depend on rounding.
        with running("mandelbrot") as window:
            xdotool("mousemove", "--window", window, 100, 100)
            wait_until("the window showed the headless picture", lambda: near(screenshot(window), headless))
            change_by(window, "click", 4)
            xdotool("mousedown", 1)
            change_by(window, "mousemove", "--window", window, 140, 100)
            xdotool("mouseup", 1)

    def test_one_of_two_windows_closes_and_the_other_goes_on(self) -> None:
        with running("windows") as window:
            wait_until("the second window opened", lambda: find_windows("close-up"))
            second = find_windows("close-up")[0]
            wait_until("the second window showed a picture", lambda: len(set(screenshot(second))) > 50)
            ask_to_close(second)
            wait_until("the second window went", lambda: not find_windows("close-up"))
            change_by(window, "mousemove", 900, 900)

    def test_with_no_display_or_a_bad_option_an_example_says_what_to_do(self) -> None:
        bare = {key: value for key, value in os.environ.items() if key != "DISPLAY"}
        for options, status, text in (
            ([], 1, "--headless"),
            (["--size", "640"], 2, "640x480"),
            (["--frames", "-1"], 2, "--frames"),
            (["--out"], 2, "needs a value"),
            (["--colour"], 2, "--help"),
        ):
            result = subprocess.run(command("quad", *options), check=False, env=bare, capture_output=True, text=True)
            self.assertEqual(result.returncode, status)
            self.assertIn(text, result.stderr)


if __name__ == "__main__":
    unittest.main(verbosity=2)
