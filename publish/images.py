"""Pictures as small files. An explorer's frame is stored as the patch in which it differs."""

import hashlib
import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from PIL import Image
from scipy.spatial import KDTree

from sdpteach.linalg import Array
from sdpteach.plots import Picture

SVG_BYTES = 400_000


def store_image(
    image: Image.Image, folder: Path, under: Image.Image | None = None
) -> list[tuple[str, int, int]]:
    """Store what must be laid over `under` to give the image: no patch, or one (file, x, y)."""
    pixels = _packed(image)
    is_new = np.ones(pixels.shape, bool) if under is None else pixels != _packed(under)
    if not is_new.any():
        return []
    rows, columns = (np.flatnonzero(is_new.any(axis=axis)) for axis in (1, 0))
    window = np.s_[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
    patch = np.zeros((*pixels[window].shape, 4), np.uint8)
    patch[is_new[window]] = _reduced(pixels[window][is_new[window]])
    # For line drawings, 256 colours stored losslessly are smaller and sharper than lossy WebP.
    file = io.BytesIO()
    Image.fromarray(patch).save(file, "webp", lossless=True, method=2, quality=30)
    return [(_store(file.getvalue(), "webp", folder), int(columns[0]), int(rows[0]))]


def store_svg(picture: Picture, folder: Path) -> str:
    """Store a picture as SVG, with its data as pixels if it would otherwise be large."""
    content = picture.to_bytes("svg")
    if len(content) > SVG_BYTES:
        with _data_rasterised(picture.figure):
            content = min(content, picture.to_bytes("svg"), key=len)
    return _store(content, "svg", folder)


def _packed(image: Image.Image) -> Array:
    return np.asarray(image.convert("RGBA")).view(np.uint32)[..., 0]


def _reduced(pixels: Array) -> Array:
    """Packed pixels as RGBA in 255 colours. The commonest stay exact, so patches leave no seams."""
    found, where, counts = np.unique(pixels, return_inverse=True, return_counts=True)
    colours = found.view(np.uint8).reshape(-1, 4)
    if len(colours) > 255:
        spread = Image.fromarray(colours[None, :, :3]).quantize(127, Image.Quantize.FASTOCTREE)
        commonest = colours[np.argsort(-counts, kind="stable")[:128]]
        palette = np.vstack([commonest, np.unique(np.asarray(spread.convert("RGBA"))[0], axis=0)])
        colours = palette[KDTree(palette).query(colours)[1]]
    return colours[where]


@contextmanager
def _data_rasterised(figure: Figure) -> Iterator[None]:
    """Text and axes stay vectors; lines, meshes and patches become pixels."""
    data = [each for ax in figure.axes for each in (*ax.collections, *ax.lines, *ax.patches)]
    vectors = [artist for artist in data if not artist.get_rasterized()]
    for artist in vectors:
        artist.set_rasterized(True)
    try:
        yield
    finally:
        for artist in vectors:
            artist.set_rasterized(False)


def _store(content: bytes, suffix: str, folder: Path) -> str:
    """A file is named by its content, so equal frames are stored once."""
    name = f"{hashlib.sha256(content).hexdigest()[:16]}.{suffix}"
    (folder / name).write_bytes(content)
    return name
