"""Checks that parameters run on themselves, so that Python and TOML fail alike."""

import inspect
import math
from numbers import Integral, Real

from easylocal.errors import InputError

__all__ = ["NEVER", "check_callable", "check_count", "check_flag", "check_limit", "check_number"]

NEVER = 2**62
"""A count that no run reaches. Compiled code uses it in place of None."""


def check_number(
    name: str, value: object, *, least: float | None = None, above: float | None = None
) -> float:
    """Return `value` as a float, if it is a finite number within the given bounds."""
    if isinstance(value, Real) and not isinstance(value, bool):
        number = float(value)
        too_low = (least is not None and number < least) or (above is not None and number <= above)
        if math.isfinite(number) and not too_low:
            return number
    bound = f" of at least {least}" if least is not None else ""
    bound += f" above {above}" if above is not None else ""
    raise InputError(f"{name} is {value!r}. Use a finite number{bound}.")


def check_count(name: str, value: object, *, least: int = 0) -> int:
    """Return `value` as an int, if it is a whole number of at least `least`."""
    is_whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if is_whole and isinstance(value, Real) and not isinstance(value, bool) and not value < least:
        return int(value)  # type: ignore[call-overload,no-any-return]
    raise InputError(f"{name} is {value!r}. Use a whole number of at least {least}.")


def check_limit(name: str, value: object, *, least: int = 0) -> int | None:
    """Return a count, or None for no limit. TOML has no None, so `inf` means that too."""
    if value is None or value == math.inf:
        return None
    return min(check_count(name, value, least=least), NEVER)


def check_flag(name: str, value: object) -> bool:
    """Return `value`, if it is True or False."""
    if isinstance(value, bool):
        return value
    raise InputError(f"{name} is {value!r}. Use true or false.")


def check_callable(name: str, value: object, *parameters: str, advice: str = "") -> None:
    """Raise an InputError unless `value` can be called with one argument for each parameter."""
    wanted = f"a function of ({', '.join(parameters)})"
    if not callable(value) or isinstance(value, type):
        raise InputError(f"{name} is {value!r}. Pass {wanted}.")
    try:
        signature = inspect.signature(value, follow_wrapped=False)
        signature.bind(*parameters)
    except ValueError:  # Python cannot tell what a built-in function takes
        return
    except TypeError:
        raise InputError(f"{name} takes {signature}. Make it {wanted}.{advice}") from None
