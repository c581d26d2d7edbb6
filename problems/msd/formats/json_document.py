"""Read JSON that a user may have edited."""

import json
from collections import Counter
from typing import Any

from easylocal.errors import InputError
from problems.msd.formats.section import Section

__all__ = ["parse_json"]


def parse_json(text: str, advice: str) -> Section:
    """Return the object in `text`. `advice` says how to get a sound file."""
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats)
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not valid JSON: {str(error)[:200]}. {advice}") from None
    return Section(document, "")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(values := dict(pairs)) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the key {key!r} is given twice")
    return values
