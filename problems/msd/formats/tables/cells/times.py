"""Read text as a time or a range of times, as people and programs write them."""

import re
from functools import lru_cache
from typing import NamedTuple

from problems.msd.formats.numbers import is_number
from problems.msd.model.clock import DAY, clock_or_none, split_range

__all__ = ["Label", "times_in"]

_NOON = DAY // 2
_ZONE = re.compile(r"(.*\d:\d\d(?:[.,]\d+)?) ?(z|utc|gmt|[a-z]{1,2}[sd]?t|[+-]\d\d(?::?\d\d)?)")
_FROM = re.compile(
    r"^(?:from|von|de|dalle|das|van|fra|från|od|kl\.?|klo|saat|godz\.?|\u0441) ?(?=\d)"
)
_TO = re.compile(
    r" ?[~→] ?|(?<=:\d\d) ?/ ?(?=\d\d?:)| (?:till?|until|thru|alle|às|as|até|do|до|t/m) "
)
_NAMED_TIMES = {
    "(12 ?)?(noon|midday)|12 ?n": "12:00pm",
    "(12 ?)?(midnight|mn)|12 ?mid": "12:00am",
}


class Label(NamedTuple):
    """A day as it was written, and minutes after its midnight.

    `dial` is 12 if the times have AM or PM, 24 if they show that they need none, and else None.
    `name` is the text around a range, like Early.
    """

    day: str | None = None
    start: int | None = None
    end: int | None = None
    zone: str | None = None
    dial: int | None = None
    name: str = ""


@lru_cache(maxsize=8192)
def times_in(text: str, iso: bool = False) -> Label | None:
    """Return the time or the range that is all of `text`. `iso` says that it follows a T."""
    if re.fullmatch(r"\d+ ?[AP]", text):
        return None  # ward 4A
    text = re.sub(r"\[[\w/]+]$", "", text.lower())  # the name of a zone after its offset
    text = re.sub(r"^(\d\d?)\.(\d\d)\.(00)$", r"\1:\2:\3", text)
    text = re.sub(r"(π|μ)\.?μ\.?", lambda half: "am" if half[1] == "π" else "pm", text)
    if iso and (compact := re.fullmatch(r"(\d\d)(\d\d)(\d\d)(z|[+-]\d{4})?", text)):
        text = ":".join(compact.groups()[:3]) + (compact[4] or "")
    if is_number(text) and not iso and not re.fullmatch(r"\d\d?\.(00|15|30|45)", text):
        return None  # the 2 of "Mon 2", or the year of a date
    text = _TO.sub("-", _FROM.sub("", text))
    if single := _clock(text):
        return single
    # After a T or after seconds, -05:00 is an offset from UTC, and not the end of a range.
    zoned = _ZONE.fullmatch(text)
    if zoned and (iso or zoned[2][0] != "-" or (zoned[1].count(":") == 2 and text.count(":") < 4)):
        single = _clock(zoned[1])
        return single and single._replace(zone=zoned[2])
    return _range(split_range(text))


def _range(ends: list[str]) -> Label | None:
    if len(ends) != 2 or all(re.fullmatch(r"\d(?!15|30|45)\d\d", end) for end in ends):
        return None
    first, last = (
        _clock(re.sub(r"^(\d)(\d\d)$|^(\d\d?),(\d\d)", r"\1\3:\2\4", end)) for end in ends
    )
    if first is None or last is None:
        return None
    start, end = first.start or 0, last.start or 0
    # The end without AM or PM takes the one that makes the range shorter: 1-3 PM, 9am-5.
    if last.dial == 12 and first.dial != 12 and start < _NOON + 60:
        start = end - 1 - (end - start - 1) % _NOON
        start %= DAY
    elif first.dial == 12 and last.dial is None:
        end = (start + 1 + (end - start - 1) % _NOON) % DAY
    dials = (first.dial, last.dial)
    return Label(None, start, end, dial=12 if 12 in dials else 24 if 24 in dials else None)


def _clock(text: str) -> Label | None:
    text = next((time for name, time in _NAMED_TIMES.items() if re.fullmatch(name, text)), text)
    text = re.sub(
        r"^(\d\d?):?(\d\d)? ?([ap])\.?m?\.?$", lambda m: f"{m[1]}:{m[2] or 0}{m[3]}m", text
    )
    text = re.sub(r"^(\d\d?)u(\d\d)?$", r"\1h\2", text)
    text = re.sub(r"^(\d{4}|\d\d?[:.]\d\d) ?(h|hs|hrs?|hours|u|uhr)\.?$", r"\1", text)
    if match := re.fullmatch(r"(\d\d?:\d\d):59(?:[.,]9+)?", text):  # 07:59:59 is meant as 08:00
        minutes = clock_or_none(match[1])
        minutes = None if minutes is None else minutes + 1
    elif (match := re.fullmatch(r"(\d{2,6}):([0-5]\d):00", text)) and int(match[1]) >= 24:
        minutes = int(match[1]) * 60 + int(match[2])  # a workbook's times run on past 24:00
        minutes = minutes if minutes == DAY else minutes % DAY
    else:
        minutes = clock_or_none(text)
    if minutes is None:
        return None
    shows_24 = not 60 <= minutes < _NOON + 60 or re.match(r"0|\d{4}|.*[hu]", text)
    return Label(
        None, minutes, dial=12 if re.search(r"[ap]\W*m", text) else 24 if shows_24 else None
    )
