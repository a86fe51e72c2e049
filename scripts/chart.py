#!/usr/bin/env python3
"""Draws the cost of a pass against the number of passes, as SVG, from the JSON lines of `tuff-bench chain`.

Usage: chart.py < LINES > docs/images/chain.svg
"""

import json
import math
import sys

WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 640, 320, 56, 170, 20, 44
SERIES = {
    "tuff_ns": ("Tuff", "#c2410c"),
    "vulkan_ns": ("hand-written Vulkan", "#1d4ed8"),
    "own_ns": ("Tuff, driver calls dropped", "#4d7c0f"),
}


def read_points() -> dict[str, dict[int, float]]:
    points: dict[str, dict[int, float]] = {key: {} for key in SERIES}
    for line in sys.stdin:
        row = json.loads(line) if line.startswith("{") else {}
        for key in SERIES:
            if row.get("workload") == "chain" and key in row:
                points[key][row["n"]] = row[key]
    return {key: series for key, series in points.items() if series}


def text(x: float, y: float, words: str, anchor: str, color: str = "#333") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" fill="{color}">{words}</text>'


def main() -> None:
    points = read_points()
    counts = sorted({count for series in points.values() for count in series})
    if len(counts) < 2:
        sys.exit("chart.py: the input needs `chain` at two sizes or more; see tuff-bench --json")
    top = 100 * math.ceil(max(max(series.values()) for series in points.values()) / 100)

    def x_of(count: int) -> float:
        return LEFT + (WIDTH - LEFT - RIGHT) * math.log(count / counts[0]) / math.log(counts[-1] / counts[0])

    def y_of(time: float) -> float:
        return HEIGHT - BOTTOM - (HEIGHT - TOP - BOTTOM) * time / top

    parts = [f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>']
    for time in range(0, top + 1, 100 * math.ceil(top / 800)):
        parts.append(f'<path d="M{LEFT} {y_of(time):.0f}H{WIDTH - RIGHT}" stroke="#ddd"/>')
        parts.append(text(LEFT - 8, y_of(time) + 4, str(time), "end"))
    parts += [text(x_of(count), HEIGHT - BOTTOM + 18, f"{count:,}", "middle") for count in counts]
    parts.append(text((LEFT + WIDTH - RIGHT) / 2, HEIGHT - 8, "passes in the frame, against nanoseconds a pass", "middle"))
    label_y = 0.0
    for key, series in sorted(points.items(), key=lambda item: -item[1][max(item[1])]):
        name, color = SERIES[key]
        line = " ".join(f"{x_of(count):.0f},{y_of(time):.0f}" for count, time in sorted(series.items()))
        label_y = max(y_of(series[max(series)]) + 4, label_y + 15)
        parts.append(f'<polyline points="{line}" fill="none" stroke="{color}" stroke-width="2"/>')
        parts.append(text(WIDTH - RIGHT + 8, label_y, name, "start", color))
    print(f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" width="{WIDTH}" font-family="sans-serif" font-size="12">')
    print("\n".join(parts))
    print("</svg>")


if __name__ == "__main__":
    main()
