"""What a report says about a plan with more shifts than people can roster."""

import os
import re
import shlex
from collections.abc import Sequence
from typing import NamedTuple

from problems.msd.model.outcome import Outcome
from problems.msd.report.curve import Curve
from problems.msd.report.formatting import count

__all__ = ["Advice", "advise", "has_many_shifts"]

_MANY_SHIFTS, _FEW_SHIFTS = 20, 12


class Advice(NamedTuple):
    """A `heading` and a `reason`, then `commands` to type, each under the words that explain it."""

    heading: str
    reason: str
    commands: dict[str, str]

    def lines(self) -> list[str]:
        """Return it as plain text, with each command alone on its line, ready to be copied."""
        lines = [f"{self.heading}. {self.reason}"]
        for purpose, command in self.commands.items():
            lines += [f"{purpose}:", f"  {command}"]
        return lines


def has_many_shifts(outcome: Outcome) -> bool:
    """Say whether the plan has so many shifts that they are hard to roster, and to list."""
    return outcome.score.shifts > _MANY_SHIFTS


def advise(outcome: Outcome, curve: Curve | None, file_arguments: Sequence[str]) -> Advice | None:
    """Say how to get fewer shifts, if the plan has many and the rules allow fewer."""
    shifts = outcome.score.shifts
    knee = curve.knee if curve and curve.knee and curve.knee < shifts else None
    fewer = knee or max(_FEW_SHIFTS, len(outcome.instance.rules.required))
    if not has_many_shifts(outcome) or fewer >= shifts:
        return None
    solve = _command_line("solve", *file_arguments, "--max-shifts", str(fewer))
    purpose = f"For a plan with at most {count(fewer, 'shift')}"
    commands = {f"{purpose}, the knee of the curve" if knee else purpose: solve}
    if curve is None:
        commands["To see what each further shift buys"] = _command_line("tradeoff", *file_arguments)
    reason = "So many are hard to roster, and far fewer often cover nearly as much."
    return Advice(f"This plan has {shifts} different shifts", reason, commands)


def _command_line(*words: str) -> str:
    return " ".join(map(_quote_for_windows if os.name == "nt" else shlex.quote, ["msd", *words]))


def _quote_for_windows(word: str) -> str:
    # `subprocess.list2cmdline` quotes for a program, and leaves & and | for the shell to obey.
    return word if re.fullmatch(r"[\w.:/\\=-]+", word) else '"' + word.replace('"', '""') + '"'
