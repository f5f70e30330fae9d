"""A reveal.js deck for each chapter, from the slide types of its cells."""

import ast
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from markdown_it import MarkdownIt
from markupsafe import Markup, escape
from mdit_py_plugins.dollarmath import dollarmath_plugin
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from .capture import Chapter
from .course import FIGURE, notebooks
from .outputs import MATHJAX, MATHJAX_OPTIONS, copy_assets, render, static_html

_COLOURS = HtmlFormatter(nowrap=True, style="xcode", noclasses=True)


@dataclass
class Slide:
    """Pieces of HTML, and the latest heading: the slide's own or the one it continues."""

    heading: str
    body: list[Markup] = field(default_factory=list)
    notes: list[Markup] = field(default_factory=list)


def build_slides(chapters: Sequence[Chapter], folder: Path) -> list[Path]:
    """Write the decks with everything they need into a folder; returns their pages."""
    copy_assets(filter(is_lecture, chapters), folder / "_static")
    return write_decks(chapters, folder, "_static")


def write_decks(chapters: Sequence[Chapter], folder: Path, static: str) -> list[Path]:
    """Write the decks' pages, and an index of all those in the folder."""
    folder.mkdir(parents=True, exist_ok=True)
    pages = []
    for chapter in filter(is_lecture, chapters):
        page = render(
            "deck.html",
            title=chapter.title,
            slides=slides_of(chapter, static),
            static=static,
            mathjax=MATHJAX,
            mathjax_options=MATHJAX_OPTIONS,
        )
        pages.append(folder / f"{chapter.name}.html")
        pages[-1].write_text(page, encoding="utf-8")
    decks = [folder / f"{path.stem}.html" for path in notebooks()]
    titles = {deck.name: _title(deck) for deck in decks if deck.exists()}
    index = render("decks.html", titles=titles, static=static)
    (folder / "index.html").write_text(index, encoding="utf-8")
    return pages


def is_lecture(chapter: Chapter) -> bool:
    """Notebook 00 is about setting up, and has no deck."""
    return not chapter.name.startswith("00") and "slide" in map(_kind, chapter.notebook.cells)


def slides_of(chapter: Chapter, static: str) -> list[Slide]:
    """The chapter's cells, grouped into slides."""
    slides: list[Slide] = []
    heading = chapter.title
    for cell in chapter.notebook.cells:
        if (kind := _kind(cell)) == "skip" or cell.cell_type == "raw":
            continue
        is_prose = cell.cell_type == "markdown"
        if kind in ("slide", "subslide") or not slides:
            found = re.match(r"#+ (.*)", cell.source) if is_prose else None
            heading = found[1] if found else heading
            repeated = Markup(f'<h2 class="continued">{_MARKDOWN.renderInline(heading)}</h2>')
            slides.append(Slide(heading, [] if found else [repeated]))
        content = _prose(cell.source) if is_prose else _code(cell, static)
        (slides[-1].notes if kind == "notes" else slides[-1].body).append(content)
    return slides


def _kind(cell: Any) -> str:
    return str(cell.metadata.get("slideshow", {}).get("slide_type", "-"))


def _title(deck: Path) -> Markup:
    return Markup(re.findall("<title>(.*)</title>", deck.read_text(encoding="utf-8"))[0])


def _python(source: str) -> str:
    return str(highlight(source, PythonLexer(), _COLOURS))


def _tex(source: str, options: dict[str, Any]) -> str:
    return escape(rf"\[{source}\]" if options["display_mode"] else rf"\({source}\)")


_MARKDOWN = (
    MarkdownIt(
        options_update={"highlight": lambda code, kind, _: kind == "python" and _python(code)}
    )
    .enable(["table", "strikethrough"])
    .use(dollarmath_plugin, allow_labels=False, double_inline=True, renderer=_tex)
)


def _prose(source: str) -> Markup:
    # A deck stands alone, so a link to another file of the course keeps only its words.
    html = _MARKDOWN.render(source)
    return Markup(re.sub(r'<a href="(?!https?:)[^>]*>(.*?)</a>', r"\1", html, flags=re.DOTALL))


def _code(cell: Any, static: str) -> Markup:
    parts = [_output(output, static) for output in cell.outputs]
    if "hide-input" not in cell.metadata.get("tags", []) and not _only_opens_explorer(cell):
        parts.insert(0, f'<pre class="input">{_python(cell.source)}</pre>')
    return Markup("\n".join(parts))


def _only_opens_explorer(cell: Any) -> bool:
    shows_one = any("frames" in each.get("data", {}).get(FIGURE, {}) for each in cell.outputs)
    return shows_one and len(ast.parse(cell.source).body) == 1


def _output(output: Any, static: str) -> str:
    data = output.get("data", {})
    if html := static_html(output, static) or data.get("text/html"):
        return f'<div class="output">{html}</div>'
    if prose := data.get("text/markdown") or data.get("text/latex"):
        return _prose(prose)
    text = output.get("text") or data.get("text/plain", "")
    return f'<pre class="output">{escape(text.rstrip())}</pre>'
