"""Execute each notebook once, and keep its outputs and frames for the book, slides and figures."""

import hashlib
import json
import os
import shutil
import tempfile
import time
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import nbformat
from filelock import FileLock
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbformat.v4 import new_code_cell, new_notebook
from traitlets.config import Config

from .course import BUILD, FIGURE, ROOT, PublishError

CACHE = BUILD / "capture"
_LIBRARIES = ("matplotlib", "numpy", "pillow", "scipy")


@dataclass(frozen=True)
class Chapter:
    """A notebook whose pictures and explorers are FIGURE outputs, with their files in `folder`."""

    name: str
    notebook: Any
    folder: Path

    @property
    def title(self) -> str:
        """The notebook's first heading."""
        prose = (cell.source for cell in self.notebook.cells if cell.cell_type == "markdown")
        lines = (line for source in prose for line in source.splitlines())
        return next((line[2:].strip() for line in lines if line.startswith("# ")), self.name)

    @property
    def figures(self) -> list[dict[str, Any]]:
        """The records of its pictures and explorers, in order."""
        outputs = [output for cell in self.notebook.cells for output in cell.get("outputs", [])]
        return [output.data[FIGURE] for output in outputs if FIGURE in output.get("data", {})]


def capture(paths: Sequence[Path], *, draft: bool = False, cache: Path = CACHE) -> list[Chapter]:
    """The chapters, executing two at a time those whose code has changed since the last time.

    In a draft, an explorer has frames only for its opening view and the ends of its main control.
    """
    cache = cache / "draft" if draft else cache
    cache.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(partial(_chapter, cache=cache, draft=draft), paths))


def _chapter(path: Path, cache: Path, draft: bool) -> Chapter:
    notebook = nbformat.read(path, as_version=4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    code = [cell.source for cell in cells]
    folder = cache / path.stem
    store = folder / "outputs.json"
    with FileLock(cache / f"{path.stem}.lock"):
        kept = json.loads(store.read_text(encoding="utf-8")) if store.exists() else None
        if not kept or kept["key"] != _key(code, draft, kept["sources"]):
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
            began = time.time()
            outputs, sources = _execute(path, code, folder, draft)
            edited_meanwhile = any(_edited_since(ROOT / source, began) for source in sources)
            key = None if edited_meanwhile else _key(code, draft, sources)
            kept = {"key": key, "sources": sources, "outputs": outputs}
            unfinished = store.with_suffix(".part")
            unfinished.write_text(json.dumps(kept), encoding="utf-8")
            unfinished.replace(store)
    for cell, outputs in zip(cells, kept["outputs"], strict=True):
        cell.outputs = nbformat.from_dict(outputs)
    return Chapter(path.stem, notebook, folder)


def _edited_since(file: Path, moment: float) -> bool:
    return not file.exists() or file.stat().st_mtime > moment


def _key(code: list[str], draft: bool, sources: Iterable[str]) -> str:
    """A hash of all that the outputs depend on. The prose is no part of it."""
    digest = hashlib.sha256(repr([code, draft, *map(version, _LIBRARIES)]).encode())
    data = [file for file in (ROOT / "notebooks").glob("[!.]*/*") if file.suffix != ".pyc"]
    data += [file for file in (ROOT / "notebooks").glob("[!.]*") if file.suffix != ".ipynb"]
    for file in [*(ROOT / source for source in sources), *sorted(data)]:
        digest.update(file.read_bytes() if file.is_file() else b"")
    return digest.hexdigest()


def _execute(path: Path, code: list[str], folder: Path, draft: bool) -> tuple[Any, list[str]]:
    """The outputs of each code cell, and the source files that were imported."""
    recorder = "__import__('publish.recorder').recorder"  # leaves no name in the notebook
    sources = [
        f"{recorder}.start({str(folder.resolve())!r}, {draft})",
        *code,
        f"{recorder}.print_sources()",
    ]
    notebook = new_notebook(cells=[new_code_cell(source) for source in sources])
    began = time.perf_counter()
    try:
        _run(notebook, path.parent)
    except CellExecutionError as error:
        raise PublishError(f"{path.name} failed: {error}") from None
    _, *outputs, (imported,) = (cell.outputs for cell in notebook.cells)
    # IPython reports an error raised while a value is shown, but lets the cell succeed.
    for error_output in (each for cell in outputs for each in cell if each.output_type == "error"):
        raise PublishError(f"{path.name} failed:\n" + "\n".join(error_output.traceback))
    print(f"{path.name}: executed in {time.perf_counter() - began:.0f} s", flush=True)
    return outputs, json.loads(imported.text)


def _run(notebook: Any, directory: Path) -> None:
    with tempfile.TemporaryDirectory() as sockets:
        # Kernels that start together can pick the same TCP port.
        private = {"transport": "ipc", "ip": f"{sockets}/kernel"} if os.name == "posix" else {}
        NotebookClient(
            notebook,
            config=Config(KernelManager=private),
            kernel_name="python3",
            startup_timeout=300,
            store_widget_state=False,
            coalesce_streams=True,
            resources={"metadata": {"path": directory}},
        ).execute(env=os.environ | {"PYTHONPATH": str(ROOT), "OPENBLAS_NUM_THREADS": "1"})
