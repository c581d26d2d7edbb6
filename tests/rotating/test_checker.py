import ast
import inspect
from dataclasses import replace

import pytest

from easylocal import InputError
from problems.rotating import Instance, Shift, violations

INSTANCE = Instance(
    employees=2,
    shifts=[Shift("D", [1, 1, 0, 0], (2, 3)), Shift("N", [1, 0, 1, 1], (1, 2))],
    work_block=(2, 3),
    off_block=(1, 2),
)
ROWS = ["DD-N", "N-N-"]


def test_a_lone_day_of_work_is_the_only_fault():
    assert violations(INSTANCE, ROWS) == ["row 2, day 3: a block of work lasts 1 day, not 2 to 3"]
    assert violations(replace(INSTANCE, work_block=(1, 3)), ROWS) == []


def test_blocks_and_sequences_run_from_the_last_row_into_the_first():
    instance = replace(INSTANCE, work_block=(1, 3), forbidden=["ND", "N-N"])
    assert violations(instance, ["DD--", "N-NN"]) == [
        "row 2, day 1: the sequence N - N is forbidden",
        "row 2, day 3: a block of work lasts 4 days, not 1 to 3",
        "row 2, day 4: the sequence N D is forbidden",
    ]


def test_staffing_must_be_exact_and_blocks_must_end():
    found = violations(INSTANCE, ["DDDD", "DDDD"])
    assert found[:2] == ["day 1: 2 on shift D, not 1", "day 1: 0 on shift N, not 1"]
    assert found[-2:] == [
        "row 1, day 1: the block of shift D never ends",
        "row 1, day 1: the block of work never ends",
    ]


@pytest.mark.parametrize(
    ("rows", "message"),
    [(["DD-N"], "has 1 rows"), (["DD-N", "N"], "row 2 has 1 days"), (["DD-N", "N-X-"], "'X'")],
)
def test_a_schedule_of_another_shape_is_refused(rows, message):
    with pytest.raises(InputError, match=message):
        violations(INSTANCE, rows)


def test_the_checker_shares_only_the_instance_with_the_search():
    nodes = ast.walk(ast.parse(inspect.getsource(inspect.getmodule(violations))))
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    assert {name for name in modules if name.startswith("problems")} == {
        "problems.rotating.instance"
    }
