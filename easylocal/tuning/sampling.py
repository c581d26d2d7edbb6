"""Proposing parameters, which is Optuna's part."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from importlib.util import find_spec
from typing import Any

from easylocal.errors import InputError
from easylocal.tuning.ranges import Range

__all__ = ["Sampler", "check_installed"]


def check_installed() -> None:
    """Raise an InputError unless the libraries of the extra `tune` are there."""
    if missing := [name for name in ("optuna", "tomli_w") if find_spec(name) is None]:
        raise InputError(
            f"tuning needs {' and '.join(missing)}. "
            'In the folder of easylocal, run: pip install ".[tune]"'
        )


class Sampler:
    """Proposes values within `ranges` by Optuna's TPE. The same scores bring the same proposals."""

    def __init__(self, ranges: Mapping[str, Range], seed: int) -> None:
        import optuna

        self._ranges = ranges
        with _quietly():
            # The constant liar keeps apart the proposals whose scores are still awaited.
            tpe = optuna.samplers.TPESampler(seed=seed, multivariate=True, constant_liar=True)
            self._study = optuna.create_study(sampler=tpe, direction="minimize")

    def propose(self) -> dict[str, Any]:
        """Return the next parameters. Proposals are numbered from 0."""
        with _quietly():
            trial = self._study.ask()
            return {name: one.draw(trial, name) for name, one in self._ranges.items()}

    def tell(self, number: int, score: float) -> None:
        """Give a proposal its score, of which less is better."""
        with _quietly():
            self._study.tell(number, score)


@contextmanager
def _quietly() -> Iterator[None]:
    import optuna

    verbosity = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    try:
        with warnings.catch_warnings(
            action="ignore", category=optuna.exceptions.ExperimentalWarning
        ):
            yield
    finally:
        optuna.logging.set_verbosity(verbosity)
