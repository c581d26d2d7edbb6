"""The first promise: a program written against a release keeps working.

public_api.txt lists what has been released. `python tests/test_public_api.py` adds what is new,
and nothing may ever leave it.
"""

import dataclasses
import enum
import functools
import inspect
from importlib import import_module
from pathlib import Path

import click

PINNED = Path(__file__).with_name("public_api.txt")
PACKAGES = ["easylocal", "easylocal.experiments", "easylocal.moves", "easylocal.parallel"]
PACKAGES += ["problems.msd", "problems.msd.flow", "problems.rotating", "problems.tardiness"]
PACKAGES += ["problems.roster"]
MADE_BY_THE_FRAMEWORK = {"Deadline", "Run", "Search", "Snapshot", "TuningResult", "RosterOutcome"}


def of_function(name, function):
    """Spell each parameter as position:name, if it has a position, with ? if it may be left out."""
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    unplaced = {inspect.Parameter.KEYWORD_ONLY: "", inspect.Parameter.VAR_KEYWORD: "**"}
    words = [
        unplaced.get(p.kind, f"{position}:") + p.name + "?" * (p.default is not p.empty)
        for position, p in enumerate(parameters)
    ]
    yield name, {*words}


def of_class(name, cls):
    if issubclass(cls, enum.Enum):
        yield name, {member.value if isinstance(member, str) else member.name for member in cls}
        return
    if not issubclass(cls, BaseException) and cls.__name__ not in MADE_BY_THE_FRAMEWORK:
        yield from of_function(name, cls)
    fields = [f.name for f in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    ours = [base for base in cls.__mro__ if base.__module__.startswith(("easylocal", "problems"))]
    members = {*fields, *(member for base in ours for member in vars(base))}
    yield name, {f".{member}" for member in members if not member.startswith("_")}
    # A method that a class once wrote itself may now be inherited.
    inherited = [member for member in members if f"{name}.{member}" in pinned_names()]
    for member, value in ({m: getattr(cls, m) for m in inherited} | dict(vars(cls))).items():
        if inspect.isfunction(value) and not member.startswith("_"):
            yield from of_function(f"{name}.{member}", value)


def of_command(name, group):
    context = click.Context(group)
    for word in group.list_commands(context):
        command = group.get_command(context, word)
        yield f"{name}:{word}", {flag for p in command.params for flag in p.opts + p.secondary_opts}


def surface():
    for package in map(import_module, PACKAGES):
        for name in package.__all__:
            value, path = getattr(package, name), f"{package.__name__}.{name}"
            yield path, set()
            if inspect.isclass(value):
                yield from of_class(path, value)
            elif inspect.isfunction(value):
                yield from of_function(path, value)
    yield from of_command("msd", import_module("problems.msd.cli").main)
    yield from of_command("easylocal", import_module("easylocal.cli").main)


def pinned():
    return [(name, set(words)) for name, *words in map(str.split, PINNED.read_text().splitlines())]


@functools.cache
def pinned_names():
    return {name for name, _ in pinned()}


def merged(*sources):
    found = {}
    for name, words in (entry for source in sources for entry in source):
        found.setdefault(name, set()).update(words)
    return found


def test_nothing_released_has_gone_or_moved():
    now = merged(surface())
    lost = {
        name: words - now.get(name, set())
        for name, words in pinned()
        if name not in now or words - now[name]
    }
    assert lost == {}


def test_everything_public_is_pinned():
    assert merged(pinned(), surface()) == merged(pinned())


def test_a_moved_module_keeps_its_import_path():
    from problems.msd.instance import Instance

    assert Instance is import_module("problems.msd").Instance
    assert import_module("problems.msd.plan") is import_module("problems.msd.model.plan")


if __name__ == "__main__":
    entries = sorted(merged(pinned(), surface()).items())
    PINNED.write_text("".join(" ".join([name, *sorted(words)]) + "\n" for name, words in entries))
