"""A file that a search saves itself to, and resumes from."""

import math
import os
import warnings
from collections.abc import Callable
from pathlib import Path
from time import monotonic
from typing import Any

from easylocal.errors import InputError
from easylocal.objects.fingerprint import fingerprint
from easylocal.objects.walk import parts_of_state
from easylocal.persistence import version1
from easylocal.persistence.archive import DAMAGE, read_archive, write_archive
from easylocal.persistence.identity import Fingerprints
from easylocal.persistence.names import name_of
from easylocal.persistence.replay import ReplayLog
from easylocal.persistence.saving import Migration, Restorer, Saved, save
from easylocal.search import Search, StopReason
from easylocal.search.hooks import Hook
from easylocal.search.state import set_weights, weights_of

__all__ = ["Checkpoint"]

FORMAT_VERSION = 2
_INTERVAL_SECONDS = 0.5
_SHARE_OF_TIME = 0.02  # a large state is saved less often
_WAY_OUT = "Name another file to start afresh."


class Checkpoint(Hook):
    """Resumes a new `search` from the file at `path`, if there is one, and keeps that up to date.

    `initial` is the state that the search was given, and `workers` is 0 for one in this process.
    """

    def __init__(
        self, path: str | os.PathLike[str], search: Search[Any], initial: object, workers: int = 0
    ) -> None:
        self.saved_workers: Any = None
        """What the coordinator of the saved search passed to `save_if_due`, if it still holds."""
        self._path = Path(path)
        self._search = search
        self._due = 0.0
        self._has_saved = False
        search.log = ReplayLog(search.manager, search.rng)
        with search.backend.clock.paused():
            fingerprints = Fingerprints(search.manager, search.solver)
            self._identity = {
                "instance": fingerprints.of_instance(with_all_globals=False),
                "seed": search.seed,
                "initial state": fingerprint(initial, parts_of_state),
                "solver": fingerprints.of_solver(),
                "solver name": name_of(search.solver),
                "workers": workers,
            }
        if self._path.exists() and not (self._path.is_file() and self._path.stat().st_size == 0):
            self._resume(initial)
        elif not (self._path.parent.is_dir() and os.access(self._path.parent, os.W_OK)):
            raise InputError(f"{path}: cannot write the checkpoint there. Choose another folder.")

    def at_safe_point(self) -> None:
        self.save_if_due(force=self._search.stopped)

    def save_if_due(self, workers: Callable[[], Any] = lambda: None, *, force: bool) -> None:
        """Save the search, with what `workers` returns. If that fails, end it as Ctrl-C would."""
        began = monotonic()
        if self._due == math.inf or not (force or began >= self._due):
            return
        header = {"format_version": FORMAT_VERSION, "identity": self._identity}
        try:
            write_archive(self._path, header | save(self._search) | {"workers": workers()})
        except (OSError, InputError) as error:
            if isinstance(error, InputError) and not self._has_saved:
                raise
            self._search.limits.stop(StopReason.INTERRUPTED)
            self._due = math.inf
            cause = getattr(error, "strerror", None) or str(error).rstrip(".")
            message = f"{self._path}: cannot write the checkpoint: {cause}. The search ends here."
            warnings.warn(message, RuntimeWarning, stacklevel=1)
        else:
            self._has_saved = True
            self._due = began + max(_INTERVAL_SECONDS, (monotonic() - began) / _SHARE_OF_TIME)

    def _resume(self, initial: object) -> None:
        saved, identity, migration = self._read(initial)
        found = saved["identity"]
        for what in ("instance", "seed", "initial state"):
            if found.get(what) != identity[what]:
                raise self._refusal(f"this is a checkpoint of another {what}")
        change = None
        if found.get("solver") != identity["solver"]:
            name = self._identity["solver name"]
            if name is None or found.get("solver name", name) != name:
                raise self._refusal("this is a checkpoint of another solver")
            change = f"the solver {name} has changed"
        elif found.get("workers", 0) != self._identity["workers"]:
            change = "the workers have changed"
        try:
            restorer = Restorer(self._search, saved, migration)
            if not self._best_has_its_cost():
                raise InputError("this is a checkpoint of another instance, or of another cost")
            (restorer.restart_from_best if change else restorer.resume)()
        except InputError as error:
            raise self._refusal(str(error)) from None
        except (LookupError, TypeError, ValueError):
            raise self._refusal("this checkpoint is damaged") from None
        if change:
            message = f"{self._path}: {change}, so the search goes on from its best state."
            warnings.warn(message, stacklevel=1)
        else:
            self.saved_workers = saved.get("workers")

    def _read(self, initial: object) -> tuple[Saved, dict[str, Any], Migration]:
        """Return the saved search, the identity that it should have, and how to read its parts."""
        try:
            saved, arrays = read_archive(self._path)
            version, saved["identity"] = saved["format_version"], dict(saved.get("identity", {}))
            if version == 1:
                saved = version1.upgrade_trees(saved, arrays)
        except DAMAGE:
            raise self._refusal("this is no checkpoint, or a damaged one") from None
        if version == 1:
            search = self._search
            return saved, version1.identify(search, initial), version1.Layout(search, initial)
        if version != FORMAT_VERSION:
            raise InputError(
                f"{self._path}: format_version is {version!r}, but this release reads up to "
                f"{FORMAT_VERSION}. Upgrade easylocal."
            )
        return saved, self._identity, Migration()

    def _best_has_its_cost(self) -> bool:
        """Score the saved best state, as a fingerprint cannot see all that a cost depends on."""
        manager, data = self._search.manager, self._search.data
        weights = weights_of(manager)
        try:
            assert data.best is not None
            set_weights(manager, data.weights)
            pairs = zip(manager.evaluate(data.best.state), data.best.cost, strict=True)
            return all(a == b or (isinstance(a, float) and math.isclose(a, b)) for a, b in pairs)
        except (LookupError, ValueError):  # the state has another size
            return False
        finally:
            set_weights(manager, weights)

    def _refusal(self, fault: str) -> InputError:
        return InputError(f"{self._path}: {fault}. {_WAY_OUT}")
