"""Turn what a file holds into workers needed, by the options on volumes and shrinkage."""

import numpy as np
from numpy.typing import NDArray

from easylocal.errors import InputError
from problems.msd.demand.volumes import Volumes, parse_shrinkage, with_shrinkage
from problems.msd.formats.options import SIZING, flag_of
from problems.msd.formats.parsed import ParsedInstance

__all__ = ["demand_of"]


def demand_of(parsed: ParsedInstance, notes: list[str]) -> Volumes | NDArray[np.float64]:
    """Return the volumes with their settings, or else the workers needed."""
    settings = {name: value for name, value in parsed.options.given().items() if name in SIZING}
    if parsed.holds_volumes:
        if parsed.handle_times is not None:
            settings["handle_time"] = parsed.handle_times
        volumes = Volumes(parsed.demand, parsed.slot_minutes, **settings)
        if volumes.service_level and "service_level" not in settings:
            notes.append(
                "Staffed so that 80% of the calls are answered within 20 s. "
                "--service-level sets another target."
            )
        return volumes
    if unused := [flag_of(name) for name in settings if name != "shrinkage"]:
        raise InputError(
            f"{' and '.join(unused)} is for volumes of work, but its numbers are read as workers "
            "needed. Name the column or sheet of volumes with --volume."
        )
    if not settings:
        return parsed.demand
    shrinkage = parse_shrinkage(settings["shrinkage"])
    notes.append(f"Raised the workers needed to make up for a shrinkage of {100 * shrinkage:g}%.")
    return with_shrinkage(parsed.demand.astype(np.int64), shrinkage).astype(np.float64)
