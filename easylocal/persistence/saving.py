"""Saving a search at a safe point, and bringing it back. Nothing else reads its stored keys."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from easylocal.model import NeighborhoodExplorer, StateManager
from easylocal.moves import DestroyAndRepair
from easylocal.objects.declared import declared_attributes, set_stored, stored_values
from easylocal.objects.encoding import Decoder, Encoder
from easylocal.persistence.explorer_memory import Memory, collect_memory, restore_memory
from easylocal.persistence.replay import Entry, ReplayLog
from easylocal.search import (
    OperatorStatistics,
    PenaltyStatistics,
    RunnerStatistics,
    Search,
    Solution,
    StopReason,
)
from easylocal.search.driver import Driver
from easylocal.search.neighborhoods import members_of

__all__ = ["Migration", "Restorer", "Saved", "decoder", "encoder", "save"]

Saved = dict[str, Any]
"""A search as JSON values and arrays. docs/checkpoints.md lists the keys."""

_NESTED: dict[str, Any] = {"operators": OperatorStatistics, "penalties": PenaltyStatistics}


class Migration:
    """Brings the decoded parts of an older version into today's layout. This changes none."""

    def of_search(self, decoded: Any) -> Any:
        return decoded

    def of_run(self, decoded: Any, runner: object) -> Any:
        return decoded


class _SavedRun(NamedTuple):
    """The run that was under way. It can be decoded only once the solver has started it again."""

    state: Any
    restore: Callable[[Driver[Any]], None]


def save(search: Search[Any]) -> Saved:
    """Return all that `search`, which has a ReplayLog, needs to go on exactly as it would have."""
    assert isinstance(search.log, ReplayLog)
    entries, run = list(search.log.entries), None
    if driver := search.driver:
        entries[-1] = search.log.entry("run", Solution(driver.run.state, driver.run.current.cost))
        declared = declared_attributes(type(driver.runner)).values()
        others = {k: v for k, v in driver.runner_memory().items() if k not in declared}
        parts = {"state": stored_values(driver.run), "runner": stored_values(driver.runner)}
        run = encoder(search, driver).encode(parts | {"runner's attributes": others})
    memory = collect_memory(search.manager, _explorers(search))
    whole = {"state": stored_values(search.data), "log": entries, "explorers": memory}
    return {
        "seconds": search.seconds,
        "part_reason": search.limits.part_reason.value,
        "statistics": list(map(_as_json, search.data.statistics)),
        "search": encoder(search).encode(whole),
        "run": run,
    }


class Restorer:
    """Gives a new `search` the counts and the best state of a `saved` one, and then the rest."""

    def __init__(self, search: Search[Any], saved: Saved, migration: Migration | None = None):
        self._search = search
        self._saved = saved
        self._migration = migration or Migration()
        whole = self._migration.of_search(decoder(search).decode(saved["search"]))
        self._entries: list[Entry] = whole["log"]
        self._memory: Memory = whole["explorers"]
        self._statistics = list(map(_from_json, saved["statistics"]))
        set_stored(search.data, whole["state"])
        search.backend.clock.set(saved["seconds"])

    def resume(self) -> None:
        """Have the solver, once it is started, go on exactly from where it was."""
        search, entries = self._search, self._entries
        if self._saved["run"] is not None:
            run = _SavedRun(entries[-1].value.state, self._restore_run)
            entries[-1] = entries[-1]._replace(value=run)
        search.log = ReplayLog(search.manager, search.rng, entries)
        search.limits.part_reason = StopReason(self._saved["part_reason"])
        search.data.statistics = self._statistics
        restore_memory(_explorers(search), self._memory)

    def restart_from_best(self) -> None:
        """Have the solver, which may be another, start from the best state."""
        search, data = self._search, self._search.data
        if self._saved["run"] is not None:
            run = self._migration.of_run(decoder(search).decode(self._saved["run"]), None)["state"]
            data.adopt(run["current" if run["is_at_best"] else "best"].state)
        data.adaptations = {}
        start = Entry("solution", data.best, self._entries[-1].rng, data.weights)
        search.log = ReplayLog(search.manager, search.rng, [start])
        for position, fresh in enumerate(data.statistics):
            if same := next((one for one in self._statistics if one.name == fresh.name), None):
                data.statistics[position] = replace(same, operators=(), penalties=())
                self._statistics.remove(same)

    def _restore_run(self, driver: Driver[Any]) -> None:
        search = self._search
        decoded = decoder(search, driver).decode(self._saved["run"])
        parts = self._migration.of_run(decoded, driver.runner)
        set_stored(driver.run, parts["state"])
        set_stored(driver.runner, parts["runner"])
        vars(driver.runner).update(parts["runner's attributes"])
        # The explorer's `prepare` has run since these two were restored.
        search.rng.bit_generator.state = self._entries[-1].rng
        restore_memory(_explorers(search), self._memory)


def encoder(search: Search[Any], driver: Driver[Any] | None = None) -> Encoder:
    """Return an encoder that only refers to what a resumed `search` has anyway."""
    return Encoder(_shared(search, driver), _state_converters(search.manager)[0])


def decoder(search: Search[Any], driver: Driver[Any] | None = None) -> Decoder:
    """Return the inverse of `encoder`."""
    if driver:
        examples = [driver.run.state, driver.runner_memory()]
    else:
        policies = [
            one.selection for one in _explorers(search) if isinstance(one, DestroyAndRepair)
        ]
        examples = [search.manager.random_state(np.random.default_rng(0)), policies]
    return Decoder(_shared(search, driver), _state_converters(search.manager)[1], examples)


def _as_json(statistics: RunnerStatistics) -> dict[str, Any]:
    values = stored_values(statistics)
    return values | {key: list(map(stored_values, values[key])) for key in _NESTED}


def _from_json(values: dict[str, Any]) -> RunnerStatistics:
    nested = {key: tuple(cls(**one) for one in values.get(key, ())) for key, cls in _NESTED.items()}
    fields: dict[str, Any] = values | nested
    return RunnerStatistics(**fields)


def _shared(search: Search[Any], driver: Driver[Any] | None) -> list[object]:
    shared = [search.manager, *search.manager.components, search.rng]
    if driver:
        explorer = driver.runner.explorer
        shared += [driver.run, explorer, *members_of(explorer)]
    return shared


def _explorers(search: Search[Any]) -> list[NeighborhoodExplorer[Any, Any]]:
    return [member for runner in search.data.runners for member in members_of(runner.explorer)]


def _state_converters(manager: StateManager[Any]) -> list[Any]:
    """Return the manager's `save_state` and `load_state`, if each takes one argument."""
    methods = [getattr(manager, name, None) for name in ("save_state", "load_state")]
    fit = all(inspect.ismethod(m) and len(inspect.signature(m).parameters) == 1 for m in methods)
    return methods if fit else [None, None]
