"""python -m publish book|slides|figures [NAME ...]"""

import argparse
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path

from .animation import write_animation
from .book import build_book
from .capture import capture
from .course import BUILD, ROOT, PublishError, notebooks
from .figures import build_figures
from .slides import build_slides


def main(arguments: Sequence[str] | None = None) -> int:
    """Build one product; the exit status is 1 if anything is wrong with it."""
    parser = argparse.ArgumentParser(prog="python -m publish", description="Publish the course.")
    parser.add_argument("product", choices=["book", "slides", "figures"])
    parser.add_argument("names", nargs="*", metavar="NAME", help="only these notebooks, as in 05")
    parser.add_argument(
        "--check", action="store_true", help="report slides that do not fit, and photograph all"
    )
    parser.add_argument("--draft", action="store_true", help="be quick: a few frames an explorer")
    options = parser.parse_intermixed_args(arguments)
    if options.check and options.product != "slides":
        parser.error("--check goes with slides")
    try:
        faults = _build(options.product, options.names, options.draft, options.check)
    except PublishError as error:
        faults = [str(error)]
    for fault in faults:
        print(f"error: {fault}", file=sys.stderr)
    return 1 if faults else 0


def _build(product: str, names: Sequence[str], draft: bool, check: bool) -> list[str]:
    chapters = capture(notebooks(names), draft=draft)
    if product == "book":
        # With chapters left out, the links to them cannot hold.
        build_book(chapters, BUILD / "book", strict=not names)
        print("The book is at build/book/index.html")
        return []
    if product == "figures":
        for file in build_figures(chapters, ROOT / "figures"):
            print(f"warning: {file.name} is large, {file.stat().st_size // 1000} kB")
        if not names:
            write_animation(ROOT / "figures" / "playground.gif")
        print("The figures are listed in figures/README.md")
        return []
    if not names:
        shutil.rmtree(BUILD / "slides", ignore_errors=True)
    decks = build_slides(chapters, BUILD / "slides")
    print("The slides are at build/slides/index.html")
    return _check(decks) if check else []


def _check(decks: Sequence[Path]) -> list[str]:
    # Playwright is needed for this alone.
    from tools.browser import chromium

    from .slide_check import check_deck

    faults = []
    with chromium() as browser:
        for deck in decks:
            pictures = BUILD / "slide-check" / deck.stem
            fits = check_deck(browser, deck, pictures)
            print(f"{deck.stem}: {len(fits)} slides, photographed in {pictures.relative_to(ROOT)}")
            for fit in fits:
                if fit.faults:
                    faults.append(f"{deck.stem}, {fit}")
                elif fit.scale < 1:
                    print(f"  {fit}")
    return faults


if __name__ == "__main__":
    sys.exit(main())
