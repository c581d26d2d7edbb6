"""Proposing parameters, which is Optuna's part."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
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
        self._drawn: list[tuple[dict[str, Any], dict[str, Any]]] = []
        with _quietly():
            # The constant liar keeps apart the proposals whose scores are still awaited.
            self._tpe = optuna.samplers.TPESampler(seed=seed, multivariate=True, constant_liar=True)

    def propose(self, count: int, scores: Sequence[float] = ()) -> list[dict[str, Any]]:
        """Return more parameters, given a score for each earlier proposal. Less is better.

        A rank changes as more candidates come, but Optuna takes a score only once. So this tells
        all scores to a new study each time.
        """
        import optuna

        with _quietly():
            study = optuna.create_study(sampler=self._tpe, direction="minimize")
            study.add_trials(
                optuna.trial.create_trial(params=params, distributions=distributions, value=score)
                for (params, distributions), score in zip(self._drawn, scores, strict=True)
            )
            proposals = []
            for _ in range(count):
                trial = study.ask()
                proposals.append(
                    {name: one.draw(trial, name) for name, one in self._ranges.items()}
                )
                self._drawn.append((trial.params, trial.distributions))
        return proposals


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
