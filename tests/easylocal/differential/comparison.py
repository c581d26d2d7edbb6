"""Running many functions as one piece of machine code, and comparing each with Python."""

import re
import traceback
import warnings
from collections import Counter, deque
from dataclasses import dataclass, field
from enum import Enum

import numpy as np

from easylocal import CompileError, compiled
from easylocal.backend import Backend
from tests.easylocal.differential import prelude, templates
from tests.easylocal.differential.generator import PARAMETERS

ARGUMENT_SETS = 12
_FILE = "<generated>"


@dataclass
class Report:
    """The `counts` are of functions and calls, and the `causes` are why they were not compared."""

    counts: Counter = field(default_factory=Counter)
    causes: Counter = field(default_factory=Counter)
    findings: list[str] = field(default_factory=list)

    def add(self, other):
        self.counts += other.counts
        self.causes += other.causes
        self.findings += other.findings

    def find(self, function, *lines):
        self.findings.append("\n".join([f"--- seed {function.seed}", function.source, *lines]))

    def excuse(self, kind, cause):
        self.counts[kind] += 1
        self.causes[f"{kind}: {str(cause).splitlines()[0].split('): ', 1)[-1]}"] += 1


def snapshot(value, seen):
    """Return data that are equal just if the values are alike, also in which objects they share.

    NumPy's integers, doubles, Booleans and strings count as Python's.
    """
    if isinstance(value, np.integer | np.float64 | np.bool | np.str_):
        value = value.item()
    if value is None or isinstance(value, int | float | str | np.generic | Enum):
        return repr(value)
    if isinstance(value, np.ndarray):
        return str(value.dtype), value.shape, repr(value.tolist())
    if isinstance(value, np.random.Generator):
        return value.bit_generator.state
    if not isinstance(value, tuple | frozenset | prelude.Point):
        if id(value) in seen:
            return "shared", seen[id(value)]
        seen[id(value)] = len(seen)
    if isinstance(value, dict):
        parts = [*value.items(), getattr(value, "default_factory", None) is list]
    elif isinstance(value, deque):
        parts = [*value, value.maxlen]
    elif isinstance(value, list | tuple | set | frozenset):
        parts = value
    else:
        parts = sorted(vars(value).items())
    return type(value).__name__, *(snapshot(part, seen) for part in parts)


def check(functions):
    """Compare the functions on both back ends, leaving out those that the compiler declines."""
    report = Report()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        _check(functions, report)
    return report


def _check(functions, report):
    if not functions:
        return
    run, owners = _dispatcher(functions)
    executables = {}
    try:
        with Backend("compiled", executables=executables).active():
            run(-1, *prelude.arguments(0).values())
    except Exception as error:
        causes = _causes(error, owners)
        if not causes and len(functions) > 1:
            _check(functions[::2], report)
            _check(functions[1::2], report)
        elif error.__cause__ or not isinstance(error, CompileError):
            report.find(functions[0], "The compiler crashed.", traceback.format_exc(-4))
        else:
            causes = causes or {functions[0].seed: error}
            for cause in causes.values():
                report.excuse("declined", cause)
            _check([function for function in functions if function.seed not in causes], report)
    else:
        for which, function in enumerate(functions):
            _compare(run, which, function, executables, report)


def _dispatcher(functions):
    """Return a function that calls any of `functions`, and the seed that wrote each line.

    Each result has a place of its own in a tuple, so that the types of results do not mix.
    """
    lines, owners = templates.IMPORTS.splitlines(), {}
    for function in functions:
        for line in function.source.splitlines():
            lines.append(line)
            owners[len(lines)] = function.seed
    lines += [f"def run(which, {', '.join(PARAMETERS)}):", "    return ("]
    for which, (seed, parameters, _) in enumerate(functions):
        lines.append(f"case{seed}({', '.join(parameters)}) if which == {which} else None,")
        owners[len(lines)] = seed
    namespace = {"__name__": "generated"}
    exec(compile("\n".join([*lines, ")"]), _FILE, "exec"), namespace)
    return compiled(namespace["run"]), owners


def _causes(error, owners):
    """Return by seed why functions were declined, as far as the error names their lines."""
    causes = error.args if isinstance(error, CompileError) else ()
    places = [(re.search(rf"{_FILE}, line (\d+)", cause), cause) for cause in causes]
    return {owners[int(at[1])]: cause for at, cause in places if at and int(at[1]) in owners}


def _compare(run, which, function, executables, report):
    has_returned = False
    for seed in range(ARGUMENT_SETS):
        wanted, expected = _outcome(run, which, seed, Backend("python"))
        result, actual = _outcome(run, which, seed, Backend("compiled", executables=executables))
        if isinstance(result, CompileError):
            report.excuse("gave up", result)
            expected = _state(prelude.arguments(seed), result)
        else:
            report.counts["raised" if isinstance(result, Exception) else "returned"] += 1
            has_returned |= not isinstance(result, Exception)
        if actual != expected:
            arguments = prelude.arguments(seed)
            report.find(
                function,
                f"arguments({seed}): { {name: arguments[name] for name in function.parameters} }",
                f"Python:   {wanted!r}\ncompiled: {result!r}",
                *(
                    f"{name} should be {expected[name]}\n{name} is really {actual[name]}"
                    for name in expected
                    if actual[name] != expected[name]
                ),
            )
            break
    report.counts["functions that returned"] += has_returned


def _outcome(run, which, seed, backend):
    arguments = prelude.arguments(seed)
    try:
        with backend.active():
            result = run(which, *arguments.values())[which]
    except Exception as error:
        result = error
    return result, _state(arguments, result)


def _state(arguments, result):
    seen = {}
    state = {name: snapshot(value, seen) for name, value in arguments.items()}
    state["result"] = type(result) if isinstance(result, Exception) else snapshot(result, seen)
    return state
