"""The reference pages keep up with the code."""

import inspect
import re
from pathlib import Path

import click
import pytest

import easylocal
from easylocal.cli import main

PARTS = [
    cls
    for cls in (getattr(easylocal, name) for name in easylocal.__all__)
    if isinstance(cls, type) and issubclass(cls, easylocal.Runner | easylocal.Solver)
]


def words_in_code(page):
    text = (Path(__file__).parents[2] / "docs" / page).read_text(encoding="utf-8")
    prose = re.sub(r"```.*?```", "", text, flags=re.DOTALL)
    return set(re.findall(r"[\w-]+", " ".join(re.findall(r"`([^`]+)`", prose))))


def test_the_api_reference_has_every_public_name_and_each_keyword_of_solve():
    keywords = set(inspect.signature(easylocal.Solver.solve).parameters) - {"self"}
    assert {*easylocal.__all__, *keywords} - words_in_code("api.md") == set()


@pytest.mark.parametrize("cls", [cls for cls in PARTS if not inspect.isabstract(cls)])
def test_the_guide_has_every_runner_and_solver_with_its_parameters(cls):
    _, *parameters = inspect.signature(cls).parameters
    assert {cls.__name__, *parameters} - words_in_code("runners.md") == set()


@pytest.mark.parametrize("name", ["solve", "test", "list"])
def test_the_command_reference_has_every_option(name):
    parameters = main.get_command(click.Context(main), name).params
    flags = {flag for p in parameters if isinstance(p, click.Option) for flag in p.opts}
    assert {name, *flags} - words_in_code("command.md") == set()
