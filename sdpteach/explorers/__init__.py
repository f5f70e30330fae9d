"""Interactive figures: one mechanism, and a module of explorers for each chapter."""

from .controls import Choice, Slider, Steps, Toggle
from .explorer import Explorer
from .handles import Along, Arrow, Orbit, Point
from .upload import Upload

__all__ = [
    "Along",
    "Arrow",
    "Choice",
    "Explorer",
    "Orbit",
    "Point",
    "Slider",
    "Steps",
    "Toggle",
    "Upload",
]
