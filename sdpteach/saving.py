"""A Jupyter server extension that saves the course's widgets as their still pictures.

A widget dies with its kernel, and JupyterLab would show an error in place of the picture.
"""

from typing import Any

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
UPLOAD_TEXT = "An upload button appears here when the notebook runs in JupyterLab."


def drop_live_views(notebook: dict[str, Any]) -> None:
    """Remove the widget from each output of an explorer or an upload button, and from no other."""
    for cell in notebook.get("cells", []):
        for output in cell.get("outputs", []):
            data = output.get("data", {})
            text = "".join(data.get("text/plain", ""))
            if text == UPLOAD_TEXT or (text.startswith("Explorer: ") and "image/png" in data):
                data.pop(WIDGET_VIEW, None)


def _before_saving(model: dict[str, Any], **_: Any) -> None:
    if model.get("type") == "notebook" and model.get("content"):
        drop_live_views(model["content"])


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: Any) -> None:
    server.contents_manager.register_pre_save_hook(_before_saving)
