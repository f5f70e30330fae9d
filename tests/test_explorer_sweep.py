"""Every control of every explorer, moved through its ends and middle as the browser would."""

import json
import re

import matplotlib.pyplot as plt
import pytest

from tests.course import explorer_makers, no_warnings

MAKERS = explorer_makers()


def stops(explorer, name):
    count = len(explorer.options(name))
    return range(count) if count <= 6 else (0, count // 2, count - 1)


def move(explorer, name, position):
    drawer = explorer._renderer
    drawer.setting = drawer.decode(drawer.encode(drawer.setting) | {name: position})
    about = json.loads(
        json.dumps(drawer.frame(drawer.solved(drawer.setting)).about, allow_nan=False)
    )
    for handle, tables in zip(explorer.handles, about["handles"], strict=True):
        counts = [*(len(explorer.options(each)) for each in handle.moves), 1][:2]
        for table in (tables[axis] for axis in "xy" if axis in tables):
            assert len(table) in (1, counts[0]) and len(table[0]) in (1, counts[1]), handle.label
    assert explorer.values[name] == explorer.options(name)[position][1]
    assert explorer.caption and not re.search(r"\bnan\b", explorer.caption)
    return explorer.image().tobytes()


@no_warnings
@pytest.mark.parametrize("name", MAKERS)
def test_sweep(name):
    explorer = MAKERS[name]()
    home, first_picture = dict(explorer.values), explorer.image().tobytes()
    first_caption = explorer.caption
    assert len(explorer.alt) > 40

    listed = [control for control in explorer.controls if explorer.options(control)]

    for control in listed:
        assert explorer.controls[control].label
        pictures = set()
        for position in stops(explorer, control):
            explorer.set(**home)
            pictures.add(move(explorer, control, position))
            for end in (0, len(explorer.options(explorer.main)) - 1):
                move(explorer, explorer.main, end)
        assert len(pictures) > 1, f"{control} changes nothing"

    for end in (0, -1):  # all controls at one end together
        for control in reversed(listed):
            move(explorer, control, range(len(explorer.options(control)))[end])

    views = {
        (explorer.set(**view).image().tobytes(), explorer.caption)
        for view in explorer.views.values()
    }
    assert len(views - {(first_picture, first_caption)}) == len(explorer.views) > 0, (
        "a view is no news"
    )

    explorer.set(**home)
    assert explorer.image().tobytes() == first_picture, "the picture depends on earlier views"
    assert plt.get_fignums() == []
