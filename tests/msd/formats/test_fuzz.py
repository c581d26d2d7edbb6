"""Damaged files are read or refused. Any other exception fails the test."""

import random
import re

import pytest

from easylocal.errors import InputError
from problems.msd.formats import read, read_plan
from tests.msd.formats.files import SAMPLES, as_csv, load, save
from tests.msd.formats.tables.ordinary import LAYOUTS, unindented
from tests.msd.formats.tables.shapes import SHAPES, SPELLINGS

PIECES = [
    *"\n\t\0 ,;:\"'-=[]{}#/.²\u0663é",
    *["", "0", "1", "-1", "0.5", "24", "25", "1e999", "nan", "inf", "9" * 30, "9" * 5000, "true"],
    *["24:00", "00:00", "23:59", "6-8", "Mon", "Sun 2", "Mo-Fr", "Day 9", "Total", "Week 2", "End"],
    *["Weekend", "Calls", "Agents", "FTE", "#N/A", "80%", "9-5", "20260302", "0800", "Mon calls"],
    *["9999-12-31", "0001-01-01", "01/02/03", "31.2.", "Hour", "Site", "Weights", "Shift", "Days"],
]
FLAGS = [{}] * 5 + [
    {"first_time": "08:00", "slot_minutes": 60},
    {"slot_minutes": 15},
    {"column": "2"},
    {"column": "Calls"},
    {"overlap": "add"},
    {"where": {"1": "Mon"}},
    {"cyclic": False, "day_start": "06:00"},
]


def damage(text, rng):
    for _ in range(rng.randint(1, 4)):
        parts = rng.choice([re.findall(r"[\w:.-]+|.", text, re.DOTALL), text.splitlines(True)])
        parts = parts or [""]
        first = rng.randrange(min(len(parts), rng.choice([12, 10**6])))
        last = first + rng.choice([0, 1, 1, 1, 3, 10**6])
        parts[first:last] = rng.choice([[rng.choice(PIECES)]] * 3 + [[], parts[first:last] * 2])
        text = "".join(parts)
    return text


def outcomes(tmp_path, texts, name, reader, rounds):
    """Return how many of the damaged files were read, and how many refused."""
    rng, refused = random.Random(name), 0
    for _ in range(rounds):
        path = save(tmp_path, damage(rng.choice(texts), rng), name)
        try:
            reader(path, rng)
        except InputError:
            refused += 1
    return rounds - refused, refused


def test_tables(tmp_path):
    tables = [rows for rows in (SHAPES | SPELLINGS).values() if isinstance(rows, list)]
    texts = [as_csv(rows[:40], mark) for rows in tables for mark in ",; "]
    texts += [unindented(text) for text, _ in LAYOUTS.values()] * 3
    counts = outcomes(tmp_path, texts, "a.csv", lambda p, rng: load(p, **rng.choice(FLAGS)), 1500)
    assert min(counts) > 100


@pytest.mark.parametrize("name", ["week.txt", "week.dzn", "week.toml", "week.csv"])
def test_instances(tmp_path, name):
    texts = [(SAMPLES / name).read_text("utf-8")]
    assert min(outcomes(tmp_path, texts, name, lambda p, _: load(p, shift_types=()), 300)) > 5


@pytest.mark.parametrize("name", ["plan.json", "plan.csv"])
def test_plans(tmp_path, name):
    instance = read(SAMPLES / "week.toml", on_note=print)
    texts = [(SAMPLES / name).read_text("utf-8")]
    assert min(outcomes(tmp_path, texts, name, lambda p, _: read_plan(p, instance), 300)) > 5
