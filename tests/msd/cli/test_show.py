import json

import pytest
from click.testing import CliRunner

from problems.msd.cli import main
from tests.msd.formats.files import SAMPLES, TABLE1, WEEK, grid, save


def show(*arguments):
    return CliRunner().invoke(main, ["show", *map(str, arguments)], catch_exceptions=False)


def test_table_1_is_shown_as_ranges():
    lines = [" ".join(line.split()) for line in show(TABLE1).stdout.splitlines()]
    assert "11:00-14:00 7 7 7 13 7 5 5" in lines
    assert "N 22:00-24:00 7h-9h all" in lines


def test_every_rule_is_a_flag():
    flags = (
        "--json --shift-type A=00:00-23:00/6h-8h --shift-type W=09:00/4h/Sat,Sun --weights shift=5 "
        "--max-shifts 4 --require 06:00/8h --forbid 08:00-14:00 --start-step 120 --length-step 120 "
        "--no-shortage --non-cyclic --duties-per-week weight=9"
    )
    refused = show(SAMPLES / "week.txt", *flags.split())
    assert (refused.exit_code, "W=09:00/4h" in refused.stderr) == (2, True)
    shown = json.loads(show(SAMPLES / "week.txt", *flags.replace("09:00", "10:00").split()).stdout)
    assert shown["rules"] == {
        "max_shifts": 4,
        "required": ["06:00/8h"],
        "forbidden": ["08:00/6h"],
        "start_step": 120,
        "length_step": 120,
        "no_shortage": True,
        "duties": {"least": 4, "most": 5, "hours_per_week": 38.5, "weight": 9},
    }
    assert shown["weights"] == {"shortage": 2, "excess": 1.5, "shift": 5}
    assert (shown["cyclic"], shown["possible_shifts"]) == (False, 12 * 2 - 1 + 1)
    assert shown["shift_types"][1]["days"] == ["Sat", "Sun"]


def test_demand_is_shown_without_shift_types_and_notes_go_to_stderr(tmp_path):
    result = show(save(tmp_path, grid(hours=range(1, 24))), "--json")
    shown = json.loads(result.stdout)
    assert (shown["slot_minutes"], shown["days"], shown["shift_types"]) == (60, 7, [])
    assert shown["demand"][:24] == [0, *WEEK[0, 1:]]
    assert "closed hours" in result.stderr
    assert "--shift-type M=" in result.stderr


@pytest.mark.parametrize(
    "flags", ["--where site", "--date-order dmy", "--encoding nope", "--first-time 25", "--duties"]
)
def test_a_bad_flag_exits_2_with_one_message(flags):
    result = show(TABLE1, *flags.split())
    assert (result.exit_code, result.stdout, len(result.stderr.splitlines())) == (2, "", 1)
