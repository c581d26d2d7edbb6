"""The best solver of a study, and what it gains on the instances that were held out."""

import json
import math
import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean, stdev
from typing import Any

from easylocal.config import FORMAT_VERSION
from easylocal.experiments import Record
from easylocal.experiments.comparison import paired
from easylocal.experiments.tables import csv_text, markdown
from easylocal.files import write_atomically
from easylocal.tuning.race import Race, loss

__all__ = ["TuningResult"]

_CONFIDENCE = 0.95


class TuningResult:
    """What `Study.run` returns. Gains are fractions of the cost, so 0.01 is 1%."""

    def __init__(
        self,
        race: Race,
        tuning_records: Sequence[Record],
        test_records: Sequence[Record],
    ) -> None:
        original, best = race.original.variant, race.best.variant
        assert isinstance(best.recipe, dict)
        self.solver: dict[str, Any] = {"format_version": FORMAT_VERSION, **best.recipe}
        """The content of the best solver's file."""
        self.parameters = best.parameters
        """Its tuned values by their dotted keys, and empty if no candidate beat the original."""
        self.test_records = tuple(test_records)
        """The runs of the original and the best solver on the instances that were held out."""
        self.failures = tuple(r for r in (*tuning_records, *test_records) if r.error)
        """The runs that ended in an error."""
        losses = list(map(loss, paired(test_records, best.name, original.name)))
        self._gains = [min(max(-one, -1.0), 1.0) + 0.0 for one in losses]
        self.gain = fmean(self._gains) if self._gains else 0.0
        """The mean share by which the best solver costs less on an instance that was held out."""
        self.interval = _confidence_interval(self._gains)
        """The 95% confidence interval of the gain, or None if there are too few runs for one."""
        self._candidates, self._ranks = race.candidates, race.ranks()
        self._tuning_records = tuning_records

    @property
    def has_gain(self) -> bool:
        """Whether the whole confidence interval lies above zero."""
        return self.interval is not None and self.interval[0] > 0

    def rows(self) -> list[dict[str, Any]]:
        """Return a flat row per candidate, as `pandas.DataFrame` takes them."""
        return [
            {"trial": number, "status": one.status, "runs": len(one.records), "mean_rank": rank}
            | {name: _cell(value) for name, value in one.variant.parameters.items()}
            | {"error": one.error}
            for number, (one, rank) in enumerate(zip(self._candidates, self._ranks, strict=True), 1)
        ]

    def write(self, folder: str | os.PathLike[str]) -> None:
        """Write best.toml, summary.md and trials.csv into `folder`."""
        import tomli_w

        home = Path(folder)
        home.mkdir(parents=True, exist_ok=True)
        write_atomically(home / "best.toml", tomli_w.dumps(self.solver))
        write_atomically(home / "summary.md", f"{self}\n")
        write_atomically(home / "trials.csv", csv_text(self.rows()))

    def __str__(self) -> str:
        """Return the summary as Markdown."""
        paragraphs = [self._candidates_text()]
        if self.parameters:
            rows = ([name, _cell(value)] for name, value in self.parameters.items())
            paragraphs += [markdown(["Parameter", "Best value"], rows), self._test_text()]
        return "\n\n".join([*paragraphs, self._verdict()])

    def _candidates_text(self) -> str:
        counts = Counter(one.status for one in self._candidates)
        instances = len({record.instance for record in self._tuning_records})
        lines = [
            f"Candidates: {len(self._candidates)}, of which {counts['dropped']} were dropped "
            f"early. Runs: {len(self._tuning_records)}. Instances to tune on: {instances}."
        ]
        if invalid := [one.error for one in self._candidates if one.status == "invalid"]:
            lines.append(f"Candidates that are no valid solver: {len(invalid)}. One: {invalid[0]}")
        for record in self.failures[:1]:
            lines.append(
                f"Failed runs: {len(self.failures)}. "
                f"One is {record.solver} on {record.instance}: {record.error}"
            )
        return "\n".join(lines)

    def _test_text(self) -> str:
        instances = len({record.instance for record in self.test_records})
        where = f"{instances} instances that were not tuned on"
        if instances == 1:
            where = "the seeds of one instance that was not tuned on"
        better, worse = (sum(sign * gain > 0 for gain in self._gains) for sign in (1, -1))
        spread = "no confidence interval"
        if self.interval:
            low, high = map(_percent, self.interval)
            spread = f"a {_CONFIDENCE:.0%} confidence interval from {low} to {high}"
        return (
            f"On {where}, it is better than the original on {better}, level on "
            f"{len(self._gains) - better - worse} and worse on {worse}.\n"
            f"The mean gain is {_percent(self.gain)}, with {spread}."
        )

    def _verdict(self) -> str:
        if not self.parameters:
            return "There is no gain: no candidate beat the original, so that is the best solver."
        if self.interval is None:
            return "No gain is shown, as one run cannot show one. Add instances or seeds."
        if self.has_gain:
            return "The tuned solver is better than the original."
        if self.interval[1] < 0:
            return "There is no gain: the tuned solver is worse there. Keep the original."
        return (
            "No gain is shown: the difference may be chance. Keep the original, or add instances."
        )


def _confidence_interval(gains: list[float]) -> tuple[float, float] | None:
    """Return the interval of the mean by Student's t, within the bounds of a gain."""
    from scipy.stats import t

    if len(gains) < 2:
        return None
    quantile = float(t.ppf((1 + _CONFIDENCE) / 2, len(gains) - 1))
    margin = quantile * stdev(gains) / math.sqrt(len(gains))
    return max(fmean(gains) - margin, -1.0), min(fmean(gains) + margin, 1.0)


def _percent(share: float) -> str:
    return f"{100 * share:.3g}%" if 0 < abs(share) < 0.001 else f"{share:.2%}"


def _cell(value: object) -> object:
    return json.dumps(value) if isinstance(value, list | tuple | dict | bool) else value
