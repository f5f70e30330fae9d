"""A figure built in layers, of which only those that changed are drawn again.

Making a Matplotlib figure, laying it out and drawing its ticks costs far more than drawing a few
lines. So a scene does the first two once, redraws the axes only when their limits or labels change,
and keeps the pixels after each layer to start the next from.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from .style import DPI, drawing, panels

Painter = Callable[[Sequence[Axes]], str | None]


@dataclass
class _Layer:
    key: object
    artists: list[Artist]
    caption: str | None


@dataclass
class _Sheet:
    """A canvas at one resolution, and copies of it: the bare axes, then with each further layer."""

    canvas: Any
    pixels: list[Any] = field(default_factory=list)


class Scene:
    """Side-by-side Axes and the layers on them. Nothing autoscales: layers set their own limits."""

    def __init__(
        self, count: int, widths: Sequence[float] | None, size: tuple[float, float] | None
    ) -> None:
        with drawing():
            self.figure, _ = panels(count, widths=widths, size=size)
        self.axes = tuple(self.figure.axes)
        for ax in self.axes:
            ax.set_autoscale_on(False)
        self._sheets = {DPI: _Sheet(self.figure.canvas)}
        self._layers: list[_Layer] = []
        self._frame: list[Any] | None = None

    @property
    def caption(self) -> str:
        """What the layers returned, joined."""
        return " ".join(layer.caption for layer in self._layers if layer.caption)

    def update(self, layers: Sequence[tuple[object, Painter]]) -> None:
        """Hold these layers, bottom first, painting from the first whose key has changed."""
        with drawing():
            kept = 0
            while kept < len(self._layers) and self._layers[kept].key == layers[kept][0]:
                kept += 1
            for layer in self._layers[kept:]:
                for artist in layer.artists:
                    artist.remove()
            del self._layers[kept:]
            self._keep_pixels(kept + 1)
            for key, painter in layers[kept:]:
                self._paint(key, painter)
            if self._frame is None:
                self.figure.draw_without_rendering()
                self.figure.set_layout_engine("none")
            if (frame := [_frame_of(ax) for ax in self.axes]) != self._frame:
                self._frame = frame
                self._keep_pixels(0)

    def image(self, dpi: int = DPI) -> Image.Image:
        """The present picture."""
        with drawing():
            if dpi not in self._sheets:
                self._sheets[dpi] = _Sheet(FigureCanvasAgg(self.figure))
            self._use(dpi)
            try:
                return self._draw(self._sheets[dpi])
            finally:
                self._use(DPI)

    def forget_pixels(self, keep: int | None = None) -> None:
        """Free the copies at every resolution but one. The next image there takes longer."""
        with drawing():
            kept = {dpi: sheet for dpi, sheet in self._sheets.items() if dpi == keep}
            self._sheets = {DPI: _Sheet(self._sheets[DPI].canvas)} | kept

    def _use(self, dpi: int) -> None:
        self.figure.set_canvas(self._sheets[dpi].canvas)
        self.figure.set_dpi(dpi)

    def _keep_pixels(self, count: int) -> None:
        for sheet in self._sheets.values():
            del sheet.pixels[count:]

    def _paint(self, key: object, painter: Painter) -> None:
        before = set(self._artists())
        layer = _Layer(object(), [], None)  # matches no key, so a layer that fails is painted anew
        self._layers.append(layer)
        try:
            layer.caption, layer.key = painter(self.axes), key
        finally:
            added = [artist for artist in self._artists() if artist not in before]
            layer.artists = sorted(added, key=Artist.get_zorder)
            for artist in added:  # so that a saved figure stacks as the screen does
                artist.set_zorder(artist.get_zorder() + 100 * len(self._layers))
            for ax in self.axes:
                ax.containers.clear()

    def _artists(self) -> list[Artist]:
        return [child for parent in (self.figure, *self.axes) for child in parent.get_children()]

    def _draw(self, sheet: _Sheet) -> Image.Image:
        canvas, pixels = sheet.canvas, sheet.pixels
        if pixels:
            canvas.restore_region(pixels[-1])
        else:
            self._draw_frame(canvas)
            pixels.append(canvas.copy_from_bbox(self.figure.bbox))
        for layer in self._layers[len(pixels) - 1 :]:
            for artist in layer.artists:
                self.figure.draw_artist(artist)
            pixels.append(canvas.copy_from_bbox(self.figure.bbox) if layer.artists else pixels[-1])
        buffer = canvas.buffer_rgba()
        return Image.frombytes("RGB", buffer.shape[1::-1], buffer, "raw", "RGBX")

    def _draw_frame(self, canvas: Any) -> None:
        shown = [
            artist for layer in self._layers for artist in layer.artists if artist.get_visible()
        ]
        for artist in shown:
            artist.set_visible(False)
        try:
            canvas.draw()
        finally:
            for artist in shown:
                artist.set_visible(True)


def _frame_of(ax: Axes) -> list[Any]:
    """Everything about an Axes that shows without any layer."""
    frame: list[Any] = [ax.get_xlim(), ax.get_ylim(), ax.get_title(), ax.get_aspect(), ax.axison]
    for axis in (ax.xaxis, ax.yaxis):
        frame += [axis.get_label_text(), axis.get_major_locator(), axis.get_major_formatter()]
    return frame
