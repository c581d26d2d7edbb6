"""Groups of days, ranges and timestamps, as they are spelled in many places."""

# ruff: noqa: RUF001

import pytest

from tests.msd.formats.files import by_day, load, refusal, save


def day(early, late):
    return [0] * 6 + [early] * 8 + [late] * 8 + [0] * 2


def two_shifts(folder, days=("Mon-Fri", "Sat-Sun"), times=("06:00-14:00", "14:00-22:00")):
    return save(folder, [["Shift", *days], [times[0], 4, 2], [times[1], 3, 1]])


@pytest.mark.parametrize(
    "days",
    [
        "Weekday|Weekend",
        "Week days|Week ends",
        "Weekdays (x5)|Weekend (per day)",
        "Weekday (Mon-Fri)|Sat, Sun & BH",
        "Weekday staff|Weekend staff",
        "M/T/W/Th/F|S/S",
        "Monday through Friday|Sat or Sun",
        "Mo-Fr|WE",
        "WD|WE",
        "Pazartesi-Cuma|Cumartesi ve Pazar",
        "Mon to Fri|Sat and Sun",
        "Semaine|WE",
        "Weekday*|Sat Sun",
        "Lun-Ven|Sab e festivi",
        "Wochentag|Wochenende/Feiertag",
        "Semaine|Week-ends et fériés",
        "Du lundi au vendredi|Samedi, dimanche et jours fériés",
        "Días de semana|Sábados, domingos y festivos",
        "2ª a 6ª|Sáb e Dom",
        "ma t/m vr|za + zo",
        "Hverdag|Lør-/søndag",
        "H–P|Szo–V",
        "Pracovní den|Víkend a svátky",
        "Будний день|Сб, Вс",
        "Δευ-Παρ|Σ/Κ",
        "HAFTA İÇİ|Cmt-Pzr",
    ],
)
def test_groups_of_days(tmp_path, days):
    instance, _ = load(two_shifts(tmp_path, days=days.split("|")))
    assert by_day(instance) == [day(4, 3)] * 5 + [day(2, 1)] * 2


def test_a_word_yields_to_a_day_that_is_named(tmp_path):
    instance, notes = load(two_shifts(tmp_path, days=["Weekday", "Fri"]))
    assert by_day(instance) == [day(4, 3)] * 4 + [day(2, 1)]
    assert "Took 'Weekday' for Mon, Tue, Wed, Thu" in notes
    assert "which days 'Weekend'" in refusal(two_shifts(tmp_path, days=["Sun-Thu", "Weekend"]))


@pytest.mark.parametrize(
    "times",
    [
        "6A-2P|2P-10P",
        "E 6-2|L 2-10",
        "1 (06:00-14:00)|Late/14:00-22:00*",
        "600-1400|1400-2200",
        "06:00/14:00|14:00/22:00",
        "AM 0600hrs-1400hrs|PM 1400hrs-2200hrs",
        "Early 06:00-14:00 (8h)|Late 14:00-22:00 (7.5 hrs)",
        "First: 6:00 a.m. to 2:00 p.m.|Second: 2:00 p.m. to 10:00 p.m.",
        "Früh 6 bis 14|Dienst 14–22 Uhr",
        "Manhã (06h às 14h)|Tarde (14h às 22h)",
        "Mattino (dalle 6 alle 14)|Pomeriggio ore 14-22",
        "1. Vardiya (06.00-14.00)|2. Vardiya (14.00-22.00)",
        "с 6 до 14|с 14 до 22",
        "6πμ-2μμ|2μμ-10μμ",
    ],
)
def test_ranges(tmp_path, times):
    instance, _ = load(two_shifts(tmp_path, times=times.split("|")))
    assert by_day(instance) == [day(4, 3)] * 5 + [day(2, 1)] * 2


@pytest.mark.parametrize(
    "form",
    [
        "202603{d} {h}:00",
        "202603{d}-{h}00",
        "202603{d}T{h}0000Z",
        "202603{d}|{h}0000",
        "03{d}2026 {h}00",
        "{d}MAR2026:{h}:00:00",
        "2026/03/{d} {h}.00.00",
        "2026-03-{d} (W12)|{h}:00",
        "2026-03-{d}T{h}:00:00+01:00[Europe/Vienna]",
    ],
)
def test_the_timestamps_of_exports(tmp_path, form):
    rows = [f"{form.format(d=d, h=h)}|{d + int(h)}" for d in (16, 17) for h in ("08", "09")]
    header = "#fields:date|time|req" if "|" in form else "#fields:start|req"
    instance, _ = load(save(tmp_path, "\n".join([header, *rows])))
    assert instance.day_names == ("2026-03-16", "2026-03-17")
    assert [own[7:11] for own in by_day(instance)] == [[0, 24, 25, 0], [0, 25, 26, 0]]
