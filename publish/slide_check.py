"""Open decks in Chromium, report the slides that do not fit, and photograph them all."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from PIL import Image
from playwright.sync_api import Browser, Page

from tools.browser import PATIENCE

WIDTH, HEIGHT = 1280, 720


@dataclass(frozen=True)
class Fit:
    """How one slide fared: its text scale, the pixels that still overflow, and bad formulas."""

    number: int
    heading: str
    scale: float
    wide: int
    tall: int
    errors: list[str]

    @property
    def faults(self) -> list[str]:
        """What the author must mend."""
        excess = {"wide": self.wide, "tall": self.tall}
        over = [f"{pixels} px too {way}" for way, pixels in excess.items() if pixels > 0]
        return over + [f"bad formula ({error})" for error in self.errors]

    def __str__(self) -> str:
        state = ", ".join(self.faults) or "fits"
        return f'slide {self.number}, "{self.heading}": {state} with text at {self.scale:.0%}'


def open_deck(page: Page, deck: Path) -> None:
    """Load a deck and wait until it is typeset and fitted."""
    page.goto(deck.resolve().as_uri(), timeout=PATIENCE)
    page.wait_for_selector(".reveal.ready", timeout=PATIENCE)


def check_deck(browser: Browser, deck: Path, pictures: Path | None = None) -> list[Fit]:
    """The fit of every slide. Screenshots and contact sheets go into `pictures`, if it is given."""
    with browser.new_page(viewport={"width": WIDTH, "height": HEIGHT}) as page:
        open_deck(page, deck)
        fits = [Fit(**fit) for fit in page.eval_on_selector_all(".slides > section", _MEASURE)]
        if pictures:
            _save([_photograph(page, index) for index in range(len(fits))], pictures)
    return fits


def _photograph(page: Page, index: int) -> Image.Image:
    page.evaluate("index => Reveal.slide(index)", index)
    page.wait_for_function(
        "[...Reveal.getCurrentSlide().querySelectorAll('img')].every(i => i.complete)"
    )
    return Image.open(io.BytesIO(page.screenshot(timeout=PATIENCE)))


def _save(shots: Sequence[Image.Image], folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for old in folder.glob("*.png"):
        old.unlink()
    for number, shot in enumerate(shots, start=1):
        shot.save(folder / f"slide-{number:02}.png", compress_level=1)
    width, height, gap = WIDTH // 2, HEIGHT // 2, 6
    for number, first in enumerate(range(0, len(shots), 12), start=1):
        group = shots[first : first + 12]
        size = (3 * (width + gap) + gap, (len(group) + 2) // 3 * (height + gap) + gap)
        sheet = Image.new("RGB", size, "grey")
        for position, shot in enumerate(group):
            row, column = divmod(position, 3)
            sheet.paste(shot.reduce(2), (gap + column * (width + gap), gap + row * (height + gap)))
        sheet.save(folder / f"sheet-{number}.png")


_MEASURE = """slides => slides.map((slide, index) => ({
    number: index + 1,
    heading: slide.dataset.heading,
    scale: Number(slide.dataset.scale),
    wide: Number(slide.dataset.wide),
    tall: Number(slide.dataset.tall),
    errors: [...slide.querySelectorAll('[data-mjx-error]')].map(each => each.dataset.mjxError),
}))"""
