"""Draws a frame's capture as a small SVG picture for the guide: the passes from left to right, and their memory below."""

from html import escape
from typing import Any

Json = dict[str, Any]

WIDTH, LEFT = 880, 70
LANE_HEIGHT, BOX_HEIGHT, MEMORY_HEIGHT = 40, 28, 170
MIB = 1 << 20
# These read on both light and dark pages.
GREY, RED, BLUE, PURPLE = "#808890", "#e5484d", "#3f6fb5", "#8558c4"
MEMORY_COLORS = ["#2b8574", "#b06f1c", "#5f7f2a", "#b0527c", "#5b6c85"]


def text(x: float, y: float, words: str, color: str = GREY, anchor: str = "middle", size: int = 13) -> str:
    return (
        f'<text x="{x:.0f}" y="{y + size * 0.35:.0f}" fill="{color}" text-anchor="{anchor}" font-size="{size}">'
        f"{escape(words)}</text>"
    )


def box(x: float, y: float, width: float, height: float, color: str, label: str) -> str:
    """The label is left out of a box that is too low, and is split in one that is too narrow."""
    shape = f'<rect x="{x:.0f}" y="{y:.1f}" width="{width:.0f}" height="{height:.1f}" rx="2" fill="{color}"/>'
    if height < 12:
        return shape
    if 8.5 * len(label) < width:
        return shape + text(x + width / 2, y + height / 2, label, "#fff")
    words = label.split()
    top = y + height / 2 - 6 * (len(words) - 1)
    return shape + "".join(text(x + width / 2, top + 12 * i, word, "#fff", size=10) for i, word in enumerate(words))


class Drawing:
    """Each pass of the graphics queue has a column. Everything else is placed by those columns."""

    def __init__(self, capture: Json) -> None:
        self.capture = capture
        passes = [node for node in capture["nodes"] if node["fate"] == "ran" and node["kind"] not in ("sync", "present")]
        passes.sort(key=lambda node: node["order"])
        self.graphics = [node for node in passes if node["queue"] == 0]
        self.others = [node for node in passes if node["queue"] != 0]
        self.column_width = (WIDTH - LEFT - 6) / len(self.graphics)
        self.parts: list[str] = []
        self.y = 8

    def x_of(self, order: int) -> float:
        """The left edge of the first column that is at this place in the order, or later."""
        return LEFT + self.column_width * sum(node["order"] < order for node in self.graphics)

    def draw_lane(self, queue: int, boxes: list[tuple[float, float, str]], color: str, barriers: set[float]) -> None:
        self.parts.append(text(0, self.y + BOX_HEIGHT / 2, self.capture["queues"][queue]["name"].split()[0], anchor="start"))
        for left, right, name in boxes:
            self.parts.append(box(left + 3, self.y, right - left - 6, BOX_HEIGHT, color, name))
        for x in sorted(barriers):
            self.parts.append(f'<path d="M{x:.0f} {self.y - 4}v{BOX_HEIGHT + 8}" stroke="{RED}" stroke-width="2"/>')
        self.y += LANE_HEIGHT

    def draw_other_queue(self, node: Json) -> None:
        """The box covers all graphics passes that the plan lets it overlap: from what it waits for, to what waits for it."""
        barriers, nodes = self.capture["barriers"], self.capture["nodes"]
        own = [barrier for barrier in barriers if barrier["queue"] == node["queue"]]
        earlier = [reason["earlier"] for barrier in own for reason in barrier["reasons"] if reason["earlier"] is not None]
        left = self.x_of(max((nodes[index]["order"] + 1 for index in earlier), default=0))
        right = self.x_of(min(barrier["before"] for barrier in barriers if node["queue"] in barrier["waits_for_queues"]))
        top = self.y
        self.draw_lane(node["queue"], [(left, right, node["name"])], PURPLE, {left for barrier in own if barrier["call"]})
        arrow = f"M{right:.0f} {top + BOX_HEIGHT / 2}h20v-24m-4 6l4-6l4 6"
        self.parts.append(f'<path d="{arrow}" fill="none" stroke="{PURPLE}" stroke-width="2"/>')
        self.parts.append(text(right + 28, top + BOX_HEIGHT / 2, "semaphore", anchor="start"))

    def draw_memory(self) -> None:
        held = self.capture["memory"]
        if any(item["block"] != 0 for item in held):
            raise ValueError("only one block of memory can be drawn")
        total = max(item["offset"] + item["size"] for item in held)
        scale = MEMORY_HEIGHT / total
        self.parts.append(text(0, self.y + MEMORY_HEIGHT / 2, "memory", anchor="start"))
        self.parts.append(text(LEFT - 6, self.y + 6, "0", anchor="end", size=11))
        self.parts.append(text(LEFT - 6, self.y + MEMORY_HEIGHT - 6, f"{total / MIB:.1f} MiB", anchor="end", size=11))
        self.parts.append(f'<path d="M{LEFT} {self.y}v{MEMORY_HEIGHT}" stroke="{GREY}"/>')
        for index, item in enumerate(held):
            left, right = self.x_of(item["first"]), self.x_of(item["last"] + 1)
            name = self.capture["resources"][item["resource"]]["name"]
            color = MEMORY_COLORS[index % len(MEMORY_COLORS)]
            self.parts.append(box(left + 3, self.y + item["offset"] * scale, right - left - 6, item["size"] * scale, color, name))
        self.y += MEMORY_HEIGHT + 6


def draw_plan(capture: Json) -> str:
    drawing = Drawing(capture)
    boxes = [(drawing.x_of(node["order"]), drawing.x_of(node["order"] + 1), node["name"]) for node in drawing.graphics]
    calls = [barrier for barrier in capture["barriers"] if barrier["queue"] == 0 and barrier["call"]]
    drawing.draw_lane(0, boxes, BLUE, {drawing.x_of(barrier["before"]) for barrier in calls})
    for node in drawing.others:
        drawing.draw_other_queue(node)
    drawing.draw_memory()

    culled = ", ".join(node["name"] for node in capture["nodes"] if node["fate"] == "culled")
    drawing.parts.append(text(0, drawing.y + 12, "culled", anchor="start"))
    drawing.parts.append(text(LEFT + 3, drawing.y + 12, culled or "nothing", anchor="start"))
    height = drawing.y + 24
    head = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" width="{WIDTH}" font-family="sans-serif">'
    return "\n".join([head, *drawing.parts, "</svg>\n"])
