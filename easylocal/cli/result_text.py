"""A result as `easylocal solve` prints it."""

import dataclasses
from typing import Any

from easylocal.model import StateManager
from easylocal.model.state_manager import component_cost
from easylocal.objects.text import as_json
from easylocal.observers.formatting import cost_text, number_text, table_text
from easylocal.search import Result

__all__ = ["as_record", "as_text", "infeasibility"]

FORMAT_VERSION = 1
_SEARCH_KEYS = (
    "seed",
    "backend",
    "evaluations",
    "seconds",
    "seconds_to_best",
    "compile_seconds",
    "load_seconds",
    "stop_reason",
)


def as_text(result: Result[Any], manager: StateManager[Any]) -> str:
    """Return the components, the runners, their operators and penalties, and last the cost."""
    components = [
        [part["name"] + " (hard)" * part["hard"], *map(number_text, (part["cost"], part["weight"]))]
        for part in _components(result, manager)
    ]
    runners = [
        [r.name, *(f"{n:,}" for n in (r.runs, r.evaluations, r.improvements)), f"{r.seconds:.2f}"]
        for r in result.runners
    ]
    operators = [
        [
            f"{o.kind}: {o.name}",
            *(f"{n:,}" for n in (o.uses, o.accepted, o.better, o.best)),
            f"{o.weight:.3g}",
        ]
        for o in result.operators
    ]
    penalties = [
        [p.name, f"{p.weight:.3g}", f"{p.feasible_share:.0%}"]
        for runner in result.runners
        for p in runner.penalties
    ]
    adapted = [
        (["operator", "uses", "accepted", "better", "best", "weight"], operators),
        (["penalty", "weight", "satisfied"], penalties),
    ]
    return "\n\n".join(
        [
            table_text(["component", "cost", "weight"], components),
            table_text(["runner", "runs", "evaluations", "improvements", "seconds"], runners),
            *(table_text(headings, rows) for headings, rows in adapted if rows),
            f"{cost_text(result.cost, result.violations)}, found after "
            f"{result.seconds_to_best:.2f} of {result.seconds:.2f} s "
            f"(stopped: {result.stop_reason}, back end: {result.backend}, seed: {result.seed})",
        ]
    )


def as_record(
    result: Result[Any],
    manager: StateManager[Any],
    exported: object,
    shown: str,
    solver: str | None,
) -> dict[str, Any]:
    """Return the same as plain data."""
    return {
        "format_version": FORMAT_VERSION,
        "cost": result.cost,
        "violations": result.violations,
        "feasible": result.feasible,
        "components": _components(result, manager),
        "state": as_json(exported),
        "text": shown,
        "search": {"solver": solver or "default"} | {k: getattr(result, k) for k in _SEARCH_KEYS},
        "runners": [dataclasses.asdict(runner) for runner in result.runners],
    }


def infeasibility(result: Result[Any], manager: StateManager[Any]) -> str:
    """Return the sentence that names the violated constraints."""
    violated = ", ".join(
        f"{part['name']} ({number_text(part['cost'])})"
        for part in _components(result, manager)
        if part["hard"] and part["cost"]
    )
    return f"No feasible state was found. The best one violates {violated}."


def _components(result: Result[Any], manager: StateManager[Any]) -> list[dict[str, Any]]:
    return [
        {
            "name": type(component).__name__,
            "cost": component_cost(component, result.state),
            "weight": as_json(component.weight),
            "hard": bool(component.hard),
        }
        for component in manager.components
    ]
