"""Using an explorer in a browser, the same way in a notebook, the book and a deck."""

import io

import numpy as np
from PIL import Image

from tools.browser import drag


def settle(explorer):
    """Wait until the picture has caught up with the controls."""
    explorer.locator("canvas:not([aria-busy=true])").wait_for(state="attached")


def caption(explorer):
    settle(explorer)
    return explorer.locator(".sdp-caption").inner_text()


def picture(explorer):
    """The pixels on the screen, without the handles."""
    settle(explorer)
    bare = ".sdp-handle, .sdp-orbit, .sdp-notice { visibility: hidden }"
    shot = explorer.locator(".sdp-stage").screenshot(style=bare)
    return np.asarray(Image.open(io.BytesIO(shot)).convert("RGB"), float)


def move_slider(explorer):
    """Take the first slider to one end by the keyboard, and see the picture change."""
    slider, before = explorer.get_by_role("slider").first, picture(explorer)
    slider.press("End" if slider.input_value() == "0" else "Home")
    assert not np.array_equal(picture(explorer), before)


def drag_every_handle(explorer):
    """From the opening view, each handle can be taken with the mouse and brings a new picture."""
    reset = explorer.get_by_role("button", name="Reset")
    reset.dispatch_event("click")
    settle(explorer)
    explorer.evaluate("root => root.addEventListener('picture', () => root.dataset.pictures++)")
    for handle in explorer.locator(".sdp-knob, .sdp-orbit").all():
        label, value = map(handle.get_attribute, ("aria-label", "aria-valuetext"))
        is_orbit = "orbit" in handle.get_attribute("class")
        explorer.evaluate("root => root.dataset.pictures = 0")
        for dx, dy in ((-70, 50), (70, -50), (-70, -50), (70, 50)):
            drag(handle, dx, dy, steps=2, at={"x": 30, "y": 30} if is_orbit else None)
            if handle.get_attribute("aria-valuetext") != value:
                break
        assert label and handle.get_attribute("aria-valuetext") != value, label
        settle(explorer)
        assert (
            int(explorer.get_attribute("data-pictures"))
            and not explorer.get_by_role("alert").count()
        )
        reset.dispatch_event("click")
        settle(explorer)
