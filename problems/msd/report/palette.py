"""The colours of every picture. Cover, excess and shortage differ in lightness, for grey print."""

from problems.msd.model.instance import Instance
from problems.msd.model.plan import Plan, type_names

__all__ = [
    "COVERED",
    "EXCESS",
    "FAINT",
    "GRID",
    "INK",
    "MUTED",
    "SHORTAGE",
    "SHORTAGE_TINT",
    "WEEKEND",
    "type_colours",
]

INK = "#16283c"
MUTED = "#566678"
FAINT = "#a9b4c0"
GRID = "#dfe5ec"
WEEKEND = "#f2f5f8"
COVERED = "#d2e3f4"
EXCESS = "#f0a830"
SHORTAGE = "#c62f3b"
SHORTAGE_TINT = "#e8939a"  # behind dark text

_TYPES = ("#2368ad", "#137a6e", "#7451a8", "#33445c", "#9a3f78", "#55751c", "#14708c", "#7d5a3c")


def type_colours(instance: Instance, plan: Plan) -> dict[str, str]:
    """Give each shift type a colour on which white text can be read."""
    return {name: _TYPES[i % len(_TYPES)] for i, name in enumerate(type_names(instance, plan))}
