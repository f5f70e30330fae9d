"""Each notebook in real JupyterLab, and one in Notebook 7, as a student meets it."""

import re
import shutil

import pytest
from playwright.sync_api import expect

from tests.course import NOTEBOOKS, read
from tests.hands import drag_every_handle, move_slider
from tools.browser import PATIENCE, jupyterlab, notebook_page, run_all, visit_cells

pytestmark = pytest.mark.browser
expect.set_options(timeout=PATIENCE)

FAULTS = (
    ".jupyter-widgets-error-widget, [role=alert], [data-mime-type$=stderr], [data-mime-type$=error]"
)
RAW_LATEX = """cell => {
    const copy = cell.querySelector('.jp-RenderedMarkdown').cloneNode(true);
    const unknown = copy.querySelector('mjx-merror, mjx-mtext[style*="red"]');
    copy.querySelectorAll('mjx-container, code, pre').forEach(node => node.remove());
    return unknown?.outerHTML ?? copy.textContent.match(/.{0,40}[$\\\\].{0,40}/)?.[0] ?? null;
}"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    for path in NOTEBOOKS:
        shutil.copy(path, folder)
    return folder


@pytest.fixture(scope="module")
def url(browser, folder):
    with jupyterlab(folder) as address:
        yield address


def stored(cell, kind):
    return [
        output.data[kind] for output in cell.get("outputs", []) if kind in output.get("data", {})
    ]


@pytest.mark.parametrize(
    ("app", "path"),
    [*(("lab/tree", path) for path in NOTEBOOKS), ("notebooks", NOTEBOOKS[2])],
    ids=lambda each: getattr(each, "stem", each),
)
def test_notebook(browser, url, app, path):
    cells = read(path).cells
    with notebook_page(browser, url.replace("lab/tree", app).format(path.name)) as page:
        room = page.locator(".jp-WindowedPanel-outer").first.bounding_box()["height"]
        for cell, shown in zip(cells, visit_cells(page), strict=True):
            expect(shown.locator(".jp-RenderedImage img")).to_have_count(
                len(stored(cell, "image/png"))
            )
            if cell.cell_type == "markdown":
                if "$" in re.sub(r"`[^`]*`", "", cell.source):
                    shown.locator("mjx-container").first.wait_for(state="attached")
                assert shown.evaluate(RAW_LATEX) is None

        run_all(page)
        for cell, shown in zip(cells, visit_cells(page), strict=True):
            if any(text.startswith("Explorer: ") for text in stored(cell, "text/plain")):
                explorer = shown.locator(".sdpteach-explorer")
                move_slider(explorer)
                drag_every_handle(explorer)
                assert explorer.bounding_box()["height"] < room
            assert shown.locator(FAULTS).all_inner_texts() == []
