"""The README's animation: a hand in the playground, with the handles as the browser shows them."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageDraw

from sdpteach.explorers import Explorer
from sdpteach.explorers.playground import playground

WIDTH, STEP_MS, PAUSE_MS = 864, 90, 700  # about the width of a README
GRIP = "#9740E8"
POINTER = np.array([(0, 0), (0, 17), (4, 13), (7, 20), (10, 19), (7, 12), (12, 12)])


def write_animation(path: Path) -> None:
    """Write the GIF. Its frames share a palette, so each stores only what changed."""
    explorer, images, durations = playground(), [], []
    for held, moves in _script():
        for values in moves:
            image = _with_handles(explorer.set(**values), held)
            image.thumbnail((WIDTH, WIDTH), Image.Resampling.HAMMING)
            images.append(image)
            durations.append(STEP_MS)
        durations[-1] = PAUSE_MS
    sample = Image.fromarray(np.vstack([np.asarray(each) for each in (images[0], images[-1])]))
    palette = sample.quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=3000)
    images = [each.quantize(palette=palette, dither=Image.Dither.NONE) for each in images]
    images[0].save(path, save_all=True, append_images=images[1:], duration=durations, loop=0)


def _script() -> Iterator[tuple[str, list[dict[str, Any]]]]:
    """Each handle that is taken, and the settings that it passes through."""
    yield "the iterate", [{"k": k} for k in (0, 2, 4, 6, 8, -1) for _ in range(2)]
    yield (
        "the objective b",
        [
            {"angle": angle}
            for angle in (*range(76, 106, 4), *range(112, 190, 12), *range(184, 60, -14))
        ],
    )
    turn = np.linspace(0, 1, 20)
    way = zip(-1.2 * np.sin(2.9 * turn), 0.6 * np.sin(4 * turn) - 0.15 * turn, strict=True)
    yield "the start", [{"method": "potential_reduction", "across": x, "up": y} for x, y in way]


def _with_handles(explorer: Explorer, held: str) -> Image.Image:
    renderer, values = explorer._renderer, explorer.values
    frame = renderer.frame(renderer.solved(renderer.setting))
    pen = ImageDraw.Draw(frame.image)
    for handle, tables in zip(explorer.handles, frame.about["handles"], strict=True):
        own = [explorer.controls[name].index(values[name], explorer.run) for name in handle.moves]
        place = [
            table[tuple([*own, 0][:2] % np.array(table.shape))]
            for table in map(np.array, tables.values())
        ]
        centre = np.array(place) * frame.image.size
        pen.ellipse([*centre - 16, *centre + 16], outline=GRIP, width=3)
        if handle.label == held:
            pen.polygon((centre + 5 + 1.6 * POINTER).ravel().tolist(), "white", "black", 2)
    return frame.image
