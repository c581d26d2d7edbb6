"""What is to be rostered: the duties, the staff, the rules, and any roster to keep close to."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from datetime import date

from easylocal.errors import InputError, suggest
from problems.msd.model.checks import at, whole
from problems.msd.model.clock import DAY, parse_length
from problems.msd.model.instance import Instance
from problems.msd.model.plan import Plan, type_names
from problems.msd.rostering.duties import Duty, Roster, duties_by_day
from problems.msd.rostering.period import Period
from problems.msd.rostering.rows import Row
from problems.msd.rostering.staff import Employee, as_days

__all__ = ["Task"]

_LONGEST_REST = 3 * DAY


class Task:
    """The arguments of `roster`, checked. In `staff`, the absent are unavailable.

    The days before `from_day` are past. `previous` has each person's duties in the last roster.
    """

    def __init__(
        self,
        instance: Instance,
        plan: Plan,
        staff: Sequence[Employee],
        min_rest: int | str,
        first_day: date | str | None,
        start: Roster | None,
        absent: Mapping[str, Collection[int]],
        from_day: int | None,
    ) -> None:
        self.instance, self.plan, self.start = instance, plan, start
        self.period = Period(instance, first_day or (start.first_day if start else None))
        if start and start.first_day not in (None, self.period.first_day):
            raise InputError(
                f"the last roster begins on {start.first_day}, and this one on "
                f"{self.period.first_day}. Start only from a roster of the same days."
            )
        with at("the least rest"):
            minutes = parse_length(min_rest) if isinstance(min_rest, str) else min_rest
            self.min_rest = whole(minutes, "its number of minutes", 0, _LONGEST_REST)
        self.duties = duties_by_day(plan, instance.days)
        self.needed = [Counter(duty.shift for duty in duties) for duties in self.duties]
        """The number of duties on each day, by shift."""
        if not staff:
            raise InputError("the staff list is empty. Name at least one person.")
        absent = {
            name: as_days(f"a day of {name}'s absence", days) for name, days in absent.items()
        }
        self.absent = self._absences(staff, absent)
        self.staff = [
            replace(p, unavailable={*p.unavailable, *self.absent.get(p.name, ())}) for p in staff
        ]
        self._check_staff()
        self.previous = self._previous(start.rows) if start else {}
        if from_day is None:
            from_day = self._first_absence(absent) if start else 0
        self.from_day = whole(from_day, "the first day to plan anew", 0, instance.days - 1)
        if self.from_day and not start:
            raise InputError("past days are kept from the last roster. Name that with --start.")
        for name in self.previous.keys() - {person.name for person in staff}:
            if any(self.past(name)):
                raise InputError(
                    f"{name} has past duties in the last roster, but is not on the staff list. "
                    "Keep them on it, with Leave for the other days."
                )

    def row(self, employee: Employee, duties: Sequence[Duty | None] = ()) -> Row:
        """Return a row with these duties from the first day on."""
        return Row(employee, self.period, self.min_rest, duties)

    def min_minutes(self, person: Employee, week: range) -> int:
        """Return a person's least minutes in a week. Each day that it lacks counts as leave.

        Nobody has to make up for an absence, so a week with one has no least.
        """
        if any(day in week for day in self.absent.get(person.name, ())):
            return 0
        return round(
            person.min_hours * 60 * self.period.presence(week, person.leave, of_whole=True)
        )

    def past(self, name: str) -> Sequence[Duty | None]:
        """Return a person's duties on the days that are past."""
        return self.previous.get(name, [None] * self.from_day)[: self.from_day]

    def _absences(
        self, staff: Sequence[Employee], absent: Mapping[str, Collection[int]]
    ) -> dict[str, list[int]]:
        names = [person.name for person in staff]
        for name in absent.keys() - names:
            raise InputError(
                f"{name!r} is absent, but not on the staff list. {suggest(name, names)}"
            )
        earlier = self.start.absent if self.start else {}
        days = {name: sorted({*earlier.get(name, ()), *absent.get(name, ())}) for name in names}
        return {name: own for name, own in days.items() if own}

    def _first_absence(self, absent: Mapping[str, Collection[int]]) -> int:
        """Return the first day of a new absence, or the eve if its duty starts at 24:00."""
        days = []
        for name, own in absent.items():
            first, row = min(own, default=self.period.days), self.previous.get(name, ())
            eve = row[first - 1] if 0 < first <= len(row) else None
            days.append(first - (eve is not None and eve.start == DAY))
        return min(days, default=0) % self.period.days

    def _check_staff(self) -> None:
        for name, count in Counter(person.name for person in self.staff).items():
            if count > 1:
                raise InputError(f"{count} people are named {name!r}. Tell them apart.")
        types = type_names(self.instance, self.plan)
        for person in self.staff:
            with at(person.name):
                wished = [day for wish in person.wishes for day in wish.days]
                whole(
                    max([0, *person.unavailable, *person.leave, *wished]),
                    "a day",
                    0,
                    self.period.days - 1,
                )
                for named in [*(person.shift_types or ()), *(w.shift_type for w in person.wishes)]:
                    if named not in (None, *types):
                        hint = suggest(str(named), types)
                        raise InputError(f"there is no shift type {named!r}. {hint}")
                if person.max_weekends is not None and self.period.first_weekday is None:
                    self.period.need_dates("a limit on weekends")

    def _previous(self, rows: Mapping[str, Sequence[Duty | None]]) -> dict[str, list[Duty | None]]:
        for name, row in rows.items():
            if len(row) != self.period.days:
                raise InputError(
                    f"the last roster has {len(row)} days for {name}, and the plan "
                    f"{self.period.days}. Start only from a roster of the same days."
                )
        return {
            name: [duty and self._as_in_plan(day, duty) for day, duty in enumerate(row)]
            for name, row in rows.items()
        }

    def _as_in_plan(self, day: int, duty: Duty) -> Duty:
        """Return a duty under the type that the plan has for its times, if that differs."""
        alike = [
            s.type for s in self.needed[day] if (s.start, s.minutes) == (duty.start, duty.minutes)
        ]
        return duty._replace(type=alike[0]) if alike and duty.type not in alike else duty
