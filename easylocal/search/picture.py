"""A search between two steps as JSON and arrays, and the way back from those to the search."""

import dataclasses
import math
from typing import Any, NamedTuple

import numpy as np

from easylocal.arguments import NEVER
from easylocal.model import NeighborhoodExplorer
from easylocal.search.budget import StopReason
from easylocal.search.codec import Arrays, Decoder, Encoder
from easylocal.search.driver import Driver
from easylocal.search.journal import Entry
from easylocal.search.neighborhoods import members_of
from easylocal.search.result import RunnerStatistics
from easylocal.search.scratch import collect_scratch, restore_scratch
from easylocal.search.search import Search

__all__ = ["Picture", "PictureKeeper"]

# The names in these two lists, and those that runners set in `setup`, are part of the file format.
_OF_SEARCH = ("evaluations", "_best", "_best_seconds", "_greedy_is_fixed")
_OF_RUN = (
    "evaluations",
    "steps",
    "moves_made",
    "idle",
    "best_cost",
    "_current",
    "_best",
    "_at_best",
    "_best_seconds",
    "_noise",
    "_is_empty",
)


class Picture(NamedTuple):
    """All that a search needs to go on exactly as it would have."""

    facts: dict[str, Any]
    arrays: Arrays


class PictureKeeper:
    """A `Keeper` that starts from `picture`, if there is one, and can take new ones."""

    pause_at_evaluations = NEVER
    pause_at_seconds = math.inf

    def __init__(self, picture: Picture | None = None) -> None:
        self.picture = picture
        self._scratch: dict[str, Any] = {}

    def offer(self, search: Search[Any], driver: Driver[Any] | None) -> None:
        """Called at each moment at which `capture` may be."""

    def capture(self, search: Search[Any], driver: Driver[Any] | None) -> Picture:
        """Take a picture of `search`, which is within the run of `driver` or between runs."""
        arrays: Arrays = {}
        entries, memory = list(search._journal.entries), None
        if driver:
            run = {name: getattr(driver.run, name) for name in _OF_RUN}
            state = driver.run.state
            entries.append(search._journal.entry("runner", state=state, first=driver.first_cost))
            memory = Encoder(arrays, _shared(search, driver)).encode((run, driver.memory()))
        whole = {name: getattr(search, name) for name in _OF_SEARCH}
        scratch = collect_scratch(search.manager, _explorers(search))
        facts = {
            "seconds": search.seconds,
            "part_reason": search._part_reason.value,
            "statistics": [dataclasses.asdict(statistics) for statistics in search._statistics],
            "search": Encoder(arrays, _shared(search)).encode((whole, entries, scratch)),
            "run": memory,
        }
        return Picture(facts, arrays)

    def restore(self, search: Search[Any]) -> None:
        if self.picture is None:
            return
        facts, arrays = self.picture
        example = search.manager.random_state(np.random.default_rng(0))
        decoder = Decoder(arrays, _shared(search), example)
        whole, search._journal.entries, self._scratch = decoder.decode(facts["search"])
        vars(search).update({name: whole[name] for name in _OF_SEARCH})
        search._part_reason = StopReason(facts["part_reason"])
        search._statistics = [RunnerStatistics(**fields) for fields in facts["statistics"]]
        search._backend.clock.set(facts["seconds"])
        restore_scratch(_explorers(search), self._scratch)

    def restore_run(self, search: Search[Any], driver: Driver[Any], entry: Entry) -> None:
        assert self.picture is not None
        facts, arrays = self.picture
        decoder = Decoder(arrays, _shared(search, driver), (driver.run._current, driver.memory()))
        run, memory = decoder.decode(facts["run"])
        vars(driver.run).update({name: run[name] for name in _OF_RUN})
        vars(driver.runner).update(memory)
        driver.first_cost = entry["first"]
        search.rng.bit_generator.state = entry["rng"]
        restore_scratch(_explorers(search), self._scratch)  # once more, since `prepare` has run


def _shared(search: Search[Any], driver: Driver[Any] | None = None) -> list[object]:
    """List what a resumed search has anyway, so that a picture only refers to it."""
    shared = [search.manager, *search.manager.components, search.rng]
    if driver:
        explorer = driver.runner.explorer
        shared += [driver.run, explorer, *members_of(explorer)]
    return shared


def _explorers(search: Search[Any]) -> list[NeighborhoodExplorer[Any, Any]]:
    return [member for runner in search._runners for member in members_of(runner.explorer)]
