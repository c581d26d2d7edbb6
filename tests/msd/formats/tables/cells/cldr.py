"""Write `calendar_names.json` again: `python -m tests.msd.formats.tables.cells.cldr`.

The package holds a copy of these names, as loading them from Babel would slow every command.
"""

import json
from pathlib import Path

from babel import Locale

from problems.msd.formats.tables.cells import calendar_names

LANGUAGES = (
    "en de de_AT fr es it pt nl sv da nb fi pl cs hu ro ru el "
    "tr uk bg hr sr sr_Latn sl sk lt lv et ca is ja zh ko"
)


def forms(names):
    """Return the long and short names of each day or month, joined by slashes."""
    widths = [
        names[use][width] for use in ("format", "stand-alone") for width in ("wide", "abbreviated")
    ]
    return [
        "/".join(dict.fromkeys(width[key].rstrip(".").lower() for width in widths))
        for key in sorted(widths[0])
    ]


def names_of(language):
    locale = Locale.parse(language)
    initials = [locale.days["format"]["narrow"][day].lower() for day in range(7)]
    return {"days": forms(locale.days), "initials": initials, "months": forms(locale.months)}


if __name__ == "__main__":
    lines = [
        f'"{language}": {json.dumps(names_of(language), ensure_ascii=False)}'
        for language in LANGUAGES.split()
    ]
    path = Path(calendar_names.__file__).with_suffix(".json")
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")
