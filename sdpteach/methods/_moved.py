"""Modules that a release had, and where their names are now. The old imports keep working."""

import sys
from importlib import import_module
from types import ModuleType

# An old module, the modules that share its names, and the names that have changed.
MOVED = {
    "alizadeh.potential": (["rules", "lemmas"], {"Line": "PotentialLine"}),
    "alizadeh.potential_bounds": (["lemmas"], {}),
    "alizadeh.projective": (["direction"], {}),
    "crouzeix_merikhi.dual_newton": (["direction"], {}),
    "crouzeix_merikhi.dual_steps": (["rules"], {"Line": "BarrierLine", "StepRule": "LineRule"}),
    "crouzeix_merikhi.spectrum_bounds": (["rules"], {}),
}


def keep_old_paths() -> None:
    """Make each old module importable."""
    for path, (homes, renamed) in MOVED.items():
        package, _, name = f"{__package__}.{path}".rpartition(".")
        old = sys.modules[f"{package}.{name}"] = ModuleType(f"{package}.{name}")
        for home in homes:
            names = vars(import_module(f"{package}.{home}"))
            vars(old).update({key: value for key, value in names.items() if key[0] != "_"})
        vars(old).update({then: getattr(old, now) for then, now in renamed.items()})
        setattr(sys.modules[package], name, old)
