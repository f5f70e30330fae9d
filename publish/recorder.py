"""Runs in a notebook's kernel, and records each picture and explorer that the notebook shows."""

import json
import sys
from pathlib import Path
from typing import Any

from IPython.core.getipython import get_ipython

from sdpteach.explorers import Explorer
from sdpteach.plots import Picture

from .course import FIGURE, ROOT
from .frames import record_explorer, record_picture


def start(folder: str, draft: bool) -> None:
    """From now on, showing a picture or an explorer writes its files into the folder."""
    shell: Any = get_ipython()
    formatter = shell.display_formatter.mimebundle_formatter
    formatter.for_type(Picture, lambda shown: {FIGURE: record_picture(shown, Path(folder))})
    formatter.for_type(
        Explorer, lambda shown: {FIGURE: record_explorer(shown, Path(folder), draft)}
    )


def print_sources() -> None:
    """The project's files that the notebook has imported, on which its outputs depend."""
    ours = [m for name, m in sys.modules.items() if name.split(".")[0] in ("sdpteach", "publish")]
    files = [Path(file).resolve() for module in ours if (file := vars(module).get("__file__"))]
    print(json.dumps(sorted(file.relative_to(ROOT).as_posix() for file in files)))
