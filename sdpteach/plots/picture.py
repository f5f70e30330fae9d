"""A figure with its alternative text: shown in a notebook, or saved as the same bytes each time."""

import io
from base64 import b64encode
from dataclasses import dataclass
from typing import Any

from matplotlib.figure import Figure
from PIL import Image

from .style import SHARP_DPI, drawing

# Without these, each file would carry the time it was written.
_METADATA: dict[str, dict[str, Any]] = {
    "png": {},
    "svg": {"Date": None, "Creator": None},
    "pdf": {"CreationDate": None},
}
FORMATS = tuple(_METADATA)


@dataclass(frozen=True, repr=False)
class Picture:
    """What `show` returns. A picture with a `name` is one of its chapter's key figures."""

    figure: Figure
    alt: str
    name: str | None = None

    def to_bytes(self, format: str, dpi: float | None = None) -> bytes:
        """The figure as a "png", "svg" or "pdf" file, by default at its own resolution."""
        if format not in FORMATS:
            raise ValueError(f"the format must be one of {', '.join(FORMATS)}, not {format!r}")
        file = io.BytesIO()
        with drawing():
            metadata = _METADATA[format]
            self.figure.savefig(file, format=format, metadata=metadata, dpi=dpi or "figure")
        return file.getvalue()

    def sharp_image(self) -> Image.Image:
        """The figure with enough pixels for a high-density screen."""
        return Image.open(io.BytesIO(self.to_bytes("png", SHARP_DPI))).convert("RGB")

    def __repr__(self) -> str:
        return f"Figure: {self.alt}"

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        return mime_bundle(self.sharp_image(), self.figure, self.alt)


def show(figure: Figure, alt: str, *, name: str | None = None) -> Picture:
    """Put this last in a cell to show a figure; `alt` describes it to those who cannot see it."""
    return Picture(figure, alt, name)


def shown_width(figure: Figure) -> int:
    """The width of a figure on the page, in CSS pixels."""
    return round(96 * figure.get_figwidth())


def mime_bundle(
    image: Image.Image, figure: Figure, alt: str
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The image as Jupyter stores it, reduced to 256 colours to keep the notebooks small."""
    file = io.BytesIO()
    reduced = image.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=3000)
    reduced.save(file, "png")
    metadata = {"image/png": {"width": shown_width(figure), "alt": alt}}
    return {"image/png": b64encode(file.getvalue()).decode()}, metadata
