"""Where the public headers are."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DEPS_INCLUDE = (Path(os.environ.get("TUFF_DEPS_DIR", ROOT / ".deps")) / "include").resolve()
INCLUDE_FOLDERS = [ROOT / "include", *sorted(ROOT.glob("addons/*/include"))]


def public_headers() -> dict[str, Path]:
    """Each header by the name under which a program includes it."""
    return {str(path.relative_to(folder)): path for folder in INCLUDE_FOLDERS for path in sorted(folder.rglob("*.h"))}
