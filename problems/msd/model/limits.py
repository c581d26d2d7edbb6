"""How large an input may be. Past a limit it is refused before it can exhaust memory."""

from easylocal.errors import InputError

__all__ = [
    "MAX_BREAK_ORDERS",
    "MAX_BREAK_STARTS",
    "MAX_CANDIDATES",
    "MAX_CELLS",
    "MAX_DAYS",
    "MAX_DEMAND",
    "MAX_DUTIES",
    "MAX_EXACT_COST",
    "MAX_FILE_BYTES",
    "MAX_PEOPLE",
    "MAX_ROSTER_DUTIES",
    "MAX_ROWS",
    "MAX_RULES",
    "MAX_SHIFT_BREAKS",
    "MAX_SHIFT_DAYS",
    "MAX_SHIFT_TYPES",
    "MAX_SLOTS",
    "MAX_STAFF",
    "MAX_TOML_BYTES",
    "MAX_UNPACKED_BYTES",
    "MAX_VOLUME",
    "MAX_WEIGHT",
    "check_limit",
]

MAX_FILE_BYTES = 64 * 2**20
MAX_TOML_BYTES = 8 * 2**20
MAX_UNPACKED_BYTES = 256 * 2**20
MAX_ROWS = 1_100_000  # lines of a text file
MAX_CELLS = 10_000_000  # of one table, from its first cell to its last, empty ones included
MAX_DAYS = 3_700
MAX_SLOTS = 1_100_000  # ten years of five-minute slots
MAX_DEMAND = 1_000_000  # workers in one slot
MAX_STAFF = 1_000_000_000  # workers on one shift and day of a plan
MAX_SHIFT_TYPES = 1_000
MAX_CANDIDATES = 100_000  # every start and length on a five-minute grid makes 82,944
MAX_SHIFT_DAYS = 50_000_000  # candidates times days
MAX_VOLUME = 10**9  # in one slot
MAX_RULES = 100  # of each kind: breaks, limits on workers, opening hours
MAX_SHIFT_BREAKS = 8
MAX_BREAK_STARTS = 128  # in the window of one break
MAX_BREAK_ORDERS = 24  # in which the breaks of one shift can be taken
MAX_DUTIES = 2_000_000  # of a search with breaks or caps, which holds each one
MAX_PEOPLE = 5_000
MAX_ROSTER_DUTIES = 1_000_000
MAX_WEIGHT = 10**12
MAX_EXACT_COST = 2**53  # a search sums costs as floats, which skip whole numbers above this


def check_limit(count: int, limit: int, what: str, fix: str) -> None:
    """Refuse `count` of `what` if that is more than `limit`, and advise the sentence `fix`."""
    if count > limit:
        raise InputError(f"{count:,} {what} are more than the limit of {limit:,}. {fix}")
