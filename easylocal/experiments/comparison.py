"""Paired tests between solvers."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from statistics import fmean

from easylocal.experiments.record import Record

__all__ = ["Comparison", "compare", "compare_all", "paired", "relative_difference"]


@dataclass(frozen=True)
class Comparison:
    """A two-sided Wilcoxon signed-rank test. A win is a pair in which `first` did better."""

    first: str
    second: str
    wins: int
    ties: int
    losses: int
    p_value: float


def compare(records: Sequence[Record], first: str, second: str) -> Comparison:
    """Test whether two solvers differ, over the seeds that both finished."""
    from scipy.stats import wilcoxon

    groups = paired([record for record in records if record.cost is not None], first, second)
    differences = [d for pairs in groups if (d := relative_difference(pairs))]
    wins = sum(difference < 0 for difference in differences)
    p_value = float(wilcoxon(differences).pvalue) if len(differences) > 1 else 1.0
    ties, losses = len(groups) - len(differences), len(differences) - wins
    return Comparison(first, second, wins, ties, losses, p_value)


def paired(records: Sequence[Record], first: str, second: str) -> list[list[tuple[Record, Record]]]:
    """Return the two solvers' runs in pairs, grouped by instance, or on one instance by seed.

    Seeds of one instance are no independent evidence about other instances, so they form a group.
    """
    found = {(r.solver, r.instance, r.seed): r for r in records}
    by_instance: dict[str, list[tuple[Record, Record]]] = defaultdict(list)
    for (solver, instance, seed), record in found.items():
        if solver == first and (other := found.get((second, instance, seed))):
            by_instance[instance].append((record, other))
    groups = list(by_instance.values())
    return [[pair] for pair in groups[0]] if len(groups) == 1 else groups


def compare_all(records: Sequence[Record], solvers: Sequence[str]) -> list[Comparison]:
    """Compare each two solvers, with p-values corrected for their number by Holm's method."""
    tests = [compare(records, *pair) for pair in combinations(solvers, 2)]
    least = 0.0
    for rank, n in enumerate(sorted(range(len(tests)), key=lambda n: tests[n].p_value)):
        least = max(least, min(1.0, (len(tests) - rank) * tests[n].p_value))
        tests[n] = replace(tests[n], p_value=least)
    return tests


def relative_difference(pairs: list[tuple[Record, Record]]) -> float:
    """Return by what share the first runs cost more. Violations outrank any difference in cost."""
    for name, offset in (("violations", 2), ("cost", 0)):
        a, b = (
            fmean(getattr(record, name) for record in side) for side in zip(*pairs, strict=True)
        )
        if a != b and (size := round(abs(a - b) / max(abs(a), abs(b)), 12)):
            return offset + size if a > b else -offset - size
    return 0.0
