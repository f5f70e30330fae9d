"""What the tests of the book, the slides and the figures share."""

import os
from contextlib import contextmanager
from importlib.util import find_spec

import pytest

from tools.browser import PATIENCE


def require_book_extra():
    """Skip the calling module without the `book` extra. In CI its imports fail instead."""
    if not os.environ.get("CI") and not all(map(find_spec, ["filelock", "myst_nb"])):
        pytest.skip('needs pip install ".[book]"', allow_module_level=True)


@contextmanager
def offline_page(browser, width=1280, height=720):
    """A page with no network. Leaving fails if it asked for any, or reported an error."""
    complaints = []

    def block(route):
        complaints.append(f"network request: {route.request.url}")
        route.abort()

    with browser.new_context(viewport={"width": width, "height": height}, offline=True) as context:
        context.set_default_timeout(PATIENCE)
        context.route(lambda url: url.startswith("http"), block)
        context.on("weberror", lambda error: complaints.append(str(error.error)))
        context.on("console", lambda note: note.type == "error" and complaints.append(note.text))
        yield context.new_page()
    assert complaints == []


def raw_latex(page):
    """Text outside code that still looks like LaTeX, and formulas that MathJax refused."""
    return page.evaluate(_RAW_LATEX)


_RAW_LATEX = r"""() => {
    const found = [...document.querySelectorAll('[data-mjx-error]')].map(e => e.dataset.mjxError);
    const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    while (texts.nextNode()) {
        const {data, parentElement} = texts.currentNode;
        if (parentElement.closest('pre, code, script, style, mjx-container')) continue;
        if (/\$|\\[([]|\\[a-zA-Z]{2}/.test(data)) found.push(data);
    }
    return found;
}"""
