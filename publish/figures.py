"""The figures/ folder: each named picture and each explorer's default view, with an index."""

import re
import shutil
import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .capture import Chapter
from .course import PublishError, notebooks
from .images import SVG_BYTES

_INTRODUCTION = """# Figures

`make figures` draws these from the notebooks, so change them there. Each caption also serves as the
figure's alternative text. [playground.gif](playground.gif) is the animation in the README.

"""


def build_figures(chapters: Sequence[Chapter], folder: Path) -> list[Path]:
    """Replace these chapters' files and their sections of the index; returns those too large."""
    folder.mkdir(parents=True, exist_ok=True)
    index = folder / "README.md"
    old = index.read_text(encoding="utf-8") if index.exists() else ""
    sections = dict(re.findall(r"(?ms)^(?=## .*?\]\((\d\d)-)(.*?)(?=^## |\Z)", old))
    for chapter in chapters:
        sections[chapter.name[:2]] = _write_chapter(chapter, folder)
    numbers = [path.name[:2] for path in notebooks()]
    text = _INTRODUCTION + "".join(sections.get(n, "").strip() + "\n\n" for n in numbers)
    index.write_text(re.sub(r"\n{3,}", "\n\n", text).strip() + "\n", "utf-8", newline="\n")
    for file in folder.glob("[0-9][0-9]-*.svg"):
        if f"]({file.name})" not in text:
            file.unlink()
    return [file for file in sorted(folder.glob("*.svg")) if file.stat().st_size > SVG_BYTES]


def _write_chapter(chapter: Chapter, folder: Path) -> str:
    """Write one chapter's files, and return its section of the index."""
    figures: dict[str, dict[str, Any]] = {}
    for figure in filter(lambda figure: figure["svg"], chapter.figures):
        file = f"{chapter.name[:2]}-{_slug(figure['name'])}.svg"
        # An explorer that is opened again, perhaps on another problem, is still one figure.
        if file in figures and not ("frames" in figure and "frames" in figures[file]):
            raise PublishError(f"{chapter.name} has two figures named {figure['name']!r}")
        figures.setdefault(file, figure)
    lines = [f"## {chapter.title}", "", "| file | caption |", "| --- | --- |"]
    for file, figure in figures.items():
        shutil.copyfile(chapter.folder / figure["svg"], folder / file)
        caption = f"{figure['alt']} {figure.get('caption', '')}"
        lines.append(f"| [{file}]({file}) | {_literal(caption)} |")
    return "\n".join(lines) if figures else ""


def _slug(name: str) -> str:
    spelt = "".join(_spell(character) for character in name.replace("'", ""))
    plain = unicodedata.normalize("NFKD", spelt).encode("ascii", "ignore").decode()
    return re.sub(r"[^a-z0-9]+", "-", plain.lower()).strip("-")


def _spell(character: str) -> str:
    name = unicodedata.name(character, "")
    return name.split()[-1] if name.startswith("GREEK") else character


def _literal(text: str) -> str:
    """Text that stays text in a cell of a Markdown table."""
    return re.sub(r"([\\`*_|<\[\]$&~])", r"\\\1", " ".join(text.split()))
