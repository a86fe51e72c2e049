"""Runs test-inspect-frames, whose path is the first argument of the script."""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

Json = dict[str, Any]

# As in scene.h, with a replacement character for each byte that is not UTF-8.
HOSTILE_NAME = "</script><!--<img src=x onerror=\"document.title='pwned'\"> \\N &amp; é毛🐑\n\x01" + "\ufffd" * 4 + "\\"
DISCRETE = os.environ.get("TUFF_TEST_DRIVER") == "discrete"


def run_frames(*names: str, **environment: str) -> str:
    """Returns what the program printed."""
    command = [os.environ["TUFF_TEST_LAUNCHER"], sys.argv[1], *names]
    result = subprocess.run(command, env=os.environ | environment, stderr=subprocess.PIPE, check=False)
    messages = result.stderr.decode(errors="replace")
    if result.returncode:
        raise RuntimeError(f"{command} failed:\n{messages}")
    return messages


def load(path: str) -> Json:
    document: Json = json.loads(Path(path).read_text(encoding="utf-8"))
    return document


def index_of(items: list[Json], name: str) -> int:
    return [item["name"] for item in items].index(name)
