"""Every number is demand, or is named in a note, or is asked about."""

import pytest

from tests.msd.formats.files import by_day, load, refusal, save

GRID = "Time,Mon,Tue\n08:00,3,5\n09:00,4,6\n"
CALLS = "Time,Mon,Tue\n08:00,30,50\n09:00,40,60\n"
LIST = "Day,Time,{}\nMon,08:00,3\nMon,09:00,4\nTue,08:00,5\nTue,09:00,6\n"
STAFF = [[3, 4], [5, 6]]


def morning(folder, text, **flags):
    instance, notes = load(save(folder, text), **flags)
    assert instance.demand.sum() == sum(sum(day[8:10]) for day in by_day(instance))
    return [day[8:10] for day in by_day(instance)], notes


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (GRID + "Total,7,11", "'Total'"),
        (GRID + "Jornadas (FTE),0.9,1.4", "'Jornadas (FTE)'"),
        (GRID + "Staff needed,2,2\nOccupancy,80%,85%", "'Occupancy'"),
        (GRID + "Xyz,7,11", "'Xyz'"),
        ("AHT,240\nService level,80%\n" + GRID, "'AHT'"),
        ("Time,Mon,Tue,Xyz\n08:00,3,5,8\n09:00,4,6,10", "'Xyz' (a total)"),
        ("Time,Mon,Tue,Cost\n08:00,3,5,80\n09:00,4,6,90", "'Cost' (money)"),
        (f"Calls\n{CALLS}Agents\n{GRID}", "'Calls'"),
        (f"Pickers\n{GRID}Orders\n{CALLS}", "'Orders'"),
        (f"{GRID}Occupancy\nTime,Mon,Tue\n08:00,80%,80%\n09:00,85%,85%", "'Occupancy'"),
        (LIST.format("Calls").replace("3", "30") + LIST.format("Agents"), "'Calls'"),
        (",Mon,,Tue,\nTime,Soll,Ist,Soll,Ist\n08:00,3,1,5,1\n09:00,4,1,6,1", "'Ist'"),
        (",Mon,,Tue,\n,AHT,Req,AHT,Req\n8 AM,03:20,3,03:10,5\n9 AM,03:25,4,03:15,6", "'AHT'"),
        ("Time,Calls,,FTE,\n,Mon,Tue,Mon,Tue\n08:00,30,50,3,5\n09:00,40,60,4,6", "'Calls'"),
        (
            "Day,,8 AM,9 AM\nMon,Volume,30,40\n,Staff,3,4\nTue,Volume,30,40\n,Staff,5,6",
            "left out 2",
        ),
    ],
)
def test_what_is_left_out_is_named(tmp_path, text, named):
    demand, notes = morning(tmp_path, text)
    assert demand == STAFF
    assert named in notes


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("Time,Other days,Sat,Sun\n6-14,4,2,1\n14-22,3,2,1", "'Other days'"),
        ("Time,Peak days,Sat,Sun\n6-14,4,2,1\n14-22,3,2,1", "'Peak days'"),
        ("Time,Mon,Tue,Total,Xyz\n6-14,4,2,6,1\n14-22,3,2,5,1", "'Xyz'"),
        ("Time,Mon,Tue,Wed onwards\n6-14,4,2,1\n14-22,3,2,1", "'Wed onwards'"),
        ("Time,Weekday,Xyz\n6-14,4,2\n14-22,3,2", "'Xyz'"),
        ("Time,Sen-Sab,Min\n6-14,4,2\n14-22,3,1", "'Min'"),
        ("Time,Mon,Tue\n8-12,3,3\nPeak,5,5\n14-18,4,4", "'Peak'"),
        ("Time,Mon,Tue\n8-12,3,3\nDeliveries,5,5\n14-18,4,4", "'Deliveries'"),
        (GRID + "24 hours,1,1", "'24 hours'"),
        (",08:00,09:00\nCalls,30,40", "'Calls', which is not staff"),
        (GRID + "Night,2,2", "'Night'"),
        (GRID + "Afternoon,3 RN,3 RN", "'Afternoon'"),
        (
            "Time,Mon,Tue,,Time,Sat,Sun\n6-14,4,2,,8-12,1,1\n14-22,3,2,,12-16,1,1",
            "column 5 differs",
        ),
    ],
)
def test_what_nothing_explains_is_asked(tmp_path, text, named):
    assert named in refusal(save(tmp_path, text))


@pytest.mark.parametrize(
    ("text", "name"),
    [
        *((LIST.format(name), name) for name in ["Avg_Customer_Number", "OrderCount", "Umsatz €"]),
        *((f"{name}\n{GRID}", name) for name in ["Footfall Main Street", "Müşteri sayısı"]),  # noqa: RUF001
        (f"Calls\n{CALLS}Helpdesk\n{GRID}", "Helpdesk"),
        (f"North\n{CALLS}South\n{GRID}", "South"),
        (",Mon,,Tue,\nTime,RN,HCA,RN,HCA\n08:00,3,1,5,1\n09:00,4,1,6,1", "RN"),
        (",North,,South,\nTime,Mon,Tue,Mon,Tue\n08:00,1,1,3,5\n09:00,1,1,4,6", "South"),
    ],
)
def test_staff_needs_evidence_which_a_flag_gives(tmp_path, text, name):
    message = refusal(save(tmp_path, text))
    assert "--column" in message
    assert repr(name) in message
    assert morning(tmp_path, text, column=name)[0] == STAFF


@pytest.mark.parametrize(
    "text",
    [
        *map(LIST.format, ["Value", "Qty", "Customer Service", "Agents incl. 30% shrinkage"]),
        *(f"{title}\n{GRID}" for title in ["Patient transport", "Ward 3 - 24 beds", "Rate: 12.50"]),
        GRID.replace("09:00", "Lunch 12:00-13:00\n09:00"),
        "Staff plan\n" + GRID.replace("09:00", "Deliveries\n09:00"),
        LIST.format("Staff").replace("Mon,09", "Bookings\nMon,09"),
        "Time,Mon,Tue (deliveries)\n08:00,3,5\n09:00,4,6",
    ],
)
def test_a_neutral_name_or_a_remark_changes_nothing(tmp_path, text):
    assert morning(tmp_path, text)[0] == STAFF
