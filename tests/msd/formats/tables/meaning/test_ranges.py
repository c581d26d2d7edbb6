"""Ranges that overlap, and ranges on the twelve-hour clock."""

import pytest

from tests.msd.formats.files import load, refusal, save
from tests.msd.formats.tables.ordinary import by_quarter_hour


def one_day(folder, *ranges):
    """Save ranges that need 1, 2, 3 workers and so on."""
    return save(folder, [["Time", "Staff"], *([text, n] for n, text in enumerate(ranges, 1))])


def quarters(path, **flags):
    return load(path, slot_minutes=15, **flags)[0].demand.tolist()


def test_a_handover_is_added_up(tmp_path):
    path = one_day(tmp_path, "07:00-19:30", "19:00-07:30")
    assert quarters(path) == by_quarter_hour("1: 7-19.5=1 19-31.5=2")
    assert "Added up the ranges that overlap" in load(path)[1]
    assert quarters(path, overlap="largest") == by_quarter_hour("1: 7.5-19=1 19-31.5=2")


def test_a_longer_overlap_is_asked_about(tmp_path):
    path = one_day(tmp_path, "08:00-18:00", "12:00-14:00")
    assert "--overlap add or --overlap largest" in refusal(path)
    assert quarters(path, overlap="add") == by_quarter_hour("1: 8-18=1 12-14=2")
    assert quarters(path, overlap="largest") == by_quarter_hour("1: 8-18=1 12-14=1")


@pytest.mark.parametrize(
    ("ranges", "demand"),
    [
        (["9-5"], "9-17=1"),
        (["830-530"], "8.5-17.5=1"),
        (["9-12", "1-5"], "9-12=1 13-17=2"),
        (["11-7", "7-3", "3-11"], "23-31=1 7-15=2 15-23=3"),
        (["Night 10-6"], "22-30=1"),
        (["Day 7-7:30", "Night 7-7:30"], "7-19.5=1 19-31.5=2"),
        (["08:00-08:00"], "8-32=1"),
        (["11:00-01:00"], "11-25=1"),
    ],
)
def test_the_twelve_hour_clock(tmp_path, ranges, demand):
    assert quarters(one_day(tmp_path, *ranges)) == by_quarter_hour(f"1: {demand}")


@pytest.mark.parametrize("ranges", [["8-8"], ["09:00-05:00"], ["9-1", "5-9"]])
def test_a_time_that_may_be_early_or_late_is_asked_about(tmp_path, ranges):
    assert "Add AM and PM" in refusal(one_day(tmp_path, *ranges))
