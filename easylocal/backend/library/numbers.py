"""Arithmetic on Python's and NumPy's numbers.

Python itself says which class a result has: the operation is tried on a number of each class.
"""

import operator
from functools import cache
from itertools import product
from typing import Any

import numpy as np

from easylocal.backend.compiler.builder import double
from easylocal.backend.compiler.emitter import Emitter
from easylocal.backend.compiler.values import UNSET, Declined, Value, boolean
from easylocal.backend.failures import OVERFLOW, Failure
from easylocal.backend.types import FLOAT, Constant, Number, number

__all__ = [
    "COMPARISONS",
    "arithmetic",
    "as_double",
    "as_word",
    "cast",
    "compare",
    "from_c",
    "is_number",
    "is_python",
    "truth",
    "unary",
]

COMPARISONS = {"eq": "eq", "ne": "ne", "lt": "slt", "le": "sle", "gt": "sgt", "ge": "sge"}
_OF_FLOATS = {"eq": "oeq", "ne": "une", "lt": "olt", "le": "ole", "gt": "ogt", "ge": "oge"}
_PYTHON = frozenset({bool, int, float})
_BITWISE = ("and", "or", "xor")
_MIXED = "Python's and NumPy's numbers meet here, and differ in this. Convert with int() or float()"
_TOO_NARROW = Failure(None, "a number does not fit its NumPy type. Use int(), or a wider dtype")
_INEXACT = Failure(None, "an integer above 2**53 meets a float. Convert it with float()")


def is_number(value: Value) -> bool:
    """Say whether `value` is a number, which may be a constant of more than 64 bits."""
    return isinstance(value.type, Number) or _is_huge(value)


def _is_huge(value: Value) -> bool:
    return isinstance(value.type, Constant) and type(value.constant) is int


def _classes(value: Value) -> frozenset[type]:
    return frozenset({int}) if _is_huge(value) else value.type.classes


def is_python(type_: Number) -> bool | None:
    """Say whether a number is Python's or NumPy's, or return None if it may be either."""
    return True if type_.classes <= _PYTHON else None if type_.classes & _PYTHON else False


@cache
def _result_type(name: str, *operands: frozenset[type]) -> Number:
    function = abs if name == "abs" else getattr(operator, f"__{name}__")
    try:
        with np.errstate(all="ignore"):
            classes = {type(function(*(cls(1) for cls in given))) for given in product(*operands)}
    except TypeError:
        listed = " and ".join("/".join(sorted(c.__name__ for c in one)) for one in operands)
        raise Declined(f"Python has no {name} of {listed}. Convert with int()") from None
    if np.float16 in classes or len({number(cls).family for cls in classes}) > 1:
        raise Declined(_MIXED)
    return number(*classes)


def as_word(e: Emitter, value: Value) -> str:
    """Return a bool or an integer as 64 bits."""
    if _is_huge(value):
        e.fail(OVERFLOW)
    return e.emit(f"zext i1 {value.word} to i64") if value.type.family == "bool" else value.word


def as_double(e: Emitter, value: Value) -> str:
    if _is_huge(value):
        return (
            double(float(value.constant))
            if value.constant.bit_length() < 1023
            else e.fail(OVERFLOW)
        )
    (word,), is_signed = value.type.words, value.type.family == "int"
    if word == "double":
        return value.word
    return e.emit(f"{'s' if is_signed else 'u'}itofp {word} {value.word} to double")


def _as_float(e: Emitter, value: Value | str, type_: Number) -> str:
    """Return a number as a double that has the precision of `type_`."""
    operand = value if isinstance(value, str) else as_double(e, value)
    if type_.family != "float32":
        return operand
    return e.emit(f"fpext float {e.emit(f'fptrunc double {operand} to float')} to double")


def from_c(e: Emitter, name: str, *operands: str) -> str:
    """Call the function of C's that Python calls too. LLVM's shortcuts could round otherwise."""
    arguments = (f"double {operand}" for operand in operands)
    return e.external(
        name, "double", *arguments, flags="nobuiltin nounwind memory(none) willreturn"
    )


def truth(e: Emitter, value: Value) -> Value:
    if value.constant is not UNSET:
        return boolean(bool(value.constant))
    test = {"i1": "icmp ne i1 {}, false", "i64": "icmp ne i64 {}, 0"}
    return boolean(
        e.emit(test.get(value.type.words[0], "fcmp une double {}, 0.0").format(value.word))
    )


def _fold(e: Emitter, name: str, *operands: Value) -> Value | None:
    """Compute an operation on constants of Python's now, unless that fails or takes long."""
    constants = [operand.constant for operand in operands]
    if any(type(constant) not in _PYTHON for constant in constants):
        return None
    if name in ("pow", "lshift") and abs(constants[1]) > 1024:
        return None
    try:
        result = (abs if name == "abs" else getattr(operator, f"__{name}__"))(*constants)
    except (ArithmeticError, TypeError, ValueError):
        return None
    return e.value(result) if type(result) in _PYTHON else None


def _outside(e: Emitter, word: str, type_: Number) -> str:
    """Test whether a signed word is outside the range of any of the classes of `type_`."""
    ranges = [np.iinfo(cls) for cls in type_.classes]
    low, high = max(r.min for r in ranges), min(2**63 - 1, *(r.max for r in ranges))
    if low == -(2**63):
        return "false"
    return e.emit(f"icmp ugt i64 {e.emit(f'sub i64 {word}, {low}')}, {high - low}")


def _wrapped(e: Emitter, word: str, cls: type) -> str:
    dtype = np.dtype(cls)
    if dtype.itemsize == 8:
        return word
    narrow = e.emit(f"trunc i64 {word} to i{8 * dtype.itemsize}")
    return e.emit(f"{'s' if dtype.kind == 'i' else 'z'}ext i{8 * dtype.itemsize} {narrow} to i64")


def cast(e: Emitter, value: Value, cls: type, *, may_wrap: bool = True) -> Value:
    """Convert as `cls(value)` does. With `may_wrap`, an integer of NumPy's is cut to fit."""
    target = number(cls)
    if target.family == "bool":
        return Value(target, truth(e, value).words)
    if target.words == ("double",):
        return Value(target, [_as_float(e, value, target)])
    if type(value.constant) is int and (cls is int or 0 <= value.constant <= np.iinfo(cls).max):
        return e.value(cls(value.constant))
    if _is_huge(value):
        e.fail(OVERFLOW)
    source = value.type
    if source.words == ("double",):
        size = e.external("llvm.fabs.f64", "double", f"double {value.word}")
        e.fail_if(e.emit(f"fcmp uge double {size}, {double(2.0**63)}"), OVERFLOW)
        word = e.emit(f"fptosi double {value.word} to i64")
    else:
        word = as_word(e, value)
        if may_wrap and cls is not int and is_python(source) is False:
            return Value(target, [_wrapped(e, word, cls)])
        if source.family == "uint64" and target.family != "uint64":
            e.fail_if(e.emit(f"icmp slt i64 {word}, 0"), OVERFLOW)
    if source != target:
        e.fail_if(_outside(e, word, target), _TOO_NARROW)
    return Value(target, [word])


def compare(e: Emitter, name: str, a: Value, b: Value) -> Value:
    """Compile ==, < and their like."""
    if folded := _fold(e, name, a, b):
        return folded
    result = _result_type(name, _classes(a), _classes(b))
    if not any(value.type.words == ("double",) for value in (a, b)):
        is_wide = any(_is_huge(v) or v.type.family == "uint64" for v in (a, b))
        x, y = (_as_wide(e, v) if is_wide else as_word(e, v) for v in (a, b))
        return Value(result, [e.emit(f"icmp {COMPARISONS[name]} i{64 << is_wide} {x}, {y}")])
    common = _result_type("add", _classes(a), _classes(b))
    x, y = _as_float(e, a, common), _as_float(e, b, common)
    for value in (a, b):  # Python compares exactly, and NumPy after rounding
        is_small = value.constant is not UNSET and abs(value.constant) <= 2**53
        if int in _classes(value) and bool in result.classes and not is_small:
            is_large = "true" if _is_huge(value) else _is_large(e, value.word)
            e.fail_if(e.emit(f"and i1 {e.emit(f'fcmp oeq double {x}, {y}')}, {is_large}"), _INEXACT)
    return Value(result, [e.emit(f"fcmp {_OF_FLOATS[name]} double {x}, {y}")])


def _as_wide(e: Emitter, value: Value) -> str:
    if _is_huge(value):
        return str(max(min(value.constant, 2**100), -(2**100)))
    extension = "sext" if value.type.family == "int" else "zext"
    return e.emit(f"{extension} {value.type.words[0]} {value.word} to i128")


def _is_large(e: Emitter, word: str) -> str:
    return e.emit(f"icmp ugt i64 {e.emit(f'add i64 {word}, {2**53}')}, {2**54}")


def unary(e: Emitter, name: str, value: Value) -> Value:
    """Compile neg, pos, invert or abs."""
    if folded := _fold(e, name, value):
        return folded
    result = _result_type(name, _classes(value))
    if result.family == "bool":
        return Value(result, [e.emit(f"xor i1 {value.word}, {str(name == 'invert').lower()}")])
    if result.words == ("double",):
        if name == "abs":
            return Value(result, [e.external("llvm.fabs.f64", "double", f"double {value.word}")])
        return Value(result, [e.emit(f"fneg double {value.word}") if name == "neg" else value.word])
    word = as_word(e, value)
    if name == "invert":
        return _fitted(e, e.emit(f"xor i64 {word}, -1"), result)
    if name == "pos" or (name == "abs" and result.family == "uint64"):
        return Value(result, [word])
    negated = _checked(e, "sub", "0", word, result)
    if name == "abs":
        negated = e.select(e.emit(f"icmp slt i64 {word}, 0"), "i64", negated, word)
    return _fitted(e, negated, result)


def arithmetic(e: Emitter, name: str, a: Value, b: Value) -> Value:
    """Compile a binary operator that is not a comparison."""
    if folded := _fold(e, name, a, b):
        return folded
    result = _result_type(name, _classes(a), _classes(b))
    if result.family == "bool":
        instruction = {"add": "or", "mul": "and"}.get(name, name)
        return Value(result, [e.emit(f"{instruction} i1 {a.word}, {b.word}")])
    if result.words == ("double",):
        return Value(result, [_as_float(e, _of_floats(e, name, a, b, result), result)])
    if result.family == "int" and _is_huge(b) and name in ("and", "mod"):
        keeps = b.constant > 0 and (name == "mod" or b.constant & (2**63 - 1) == 2**63 - 1)
        if keeps and is_python(a.type):  # as in `code & 0xFFFFFFFFFFFFFFFF`
            e.fail_if(e.emit(f"icmp slt i64 {as_word(e, a)}, 0"), OVERFLOW)
            return Value(result, [as_word(e, a)])
    x, y = (_operand(e, value, result) for value in (a, b))
    if name == "pow":
        return _power(e, a, b, x, y, result)
    if name in ("floordiv", "mod"):
        word = _divide(e, name, x, y, b.constant, result)
    elif name in ("lshift", "rshift"):
        word = _shift(e, name, x, y, result)
    elif name in _BITWISE:
        word = e.emit(f"{name} i64 {x}, {y}")
    else:
        word = _checked(e, name, x, y, result)
    return _fitted(e, word, result)


def _operand(e: Emitter, value: Value, result: Number) -> str:
    """NumPy refuses an integer of Python's that does not fit the other operand's class."""
    if int in _classes(value) and len(result.classes) == 1 and result.cls not in (int, np.int64):
        return cast(e, value, result.cls, may_wrap=False).word
    word = as_word(e, value)
    if int in _classes(value):
        e.fail_if(_outside(e, word, result), _TOO_NARROW)
    return word


def _fitted(e: Emitter, word: str, result: Number) -> Value:
    """Wrap around as a narrow class does. If the class is not certain, nothing may wrap."""
    if len(result.classes) == 1:
        return Value(result, [_wrapped(e, word, result.cls)])
    e.fail_if(_outside(e, word, result), _TOO_NARROW)
    return Value(result, [word])


def _wraps(e: Emitter, result: Number) -> bool:
    return e.position.is_wrapping or not result.classes & {int, np.int64}


def _checked(e: Emitter, name: str, x: str, y: str, result: Number) -> str:
    if _wraps(e, result):
        return e.emit(f"{name} i64 {x}, {y}")
    if name != "mul" and y.isdigit():  # in this form, LLVM drops the check where a range proves it
        limit = (
            f"sgt i64 {x}, {2**63 - 1 - int(y)}"
            if name == "add"
            else f"slt i64 {x}, {int(y) - 2**63}"
        )
        e.fail_if(e.emit(f"icmp {limit}"), OVERFLOW)
        return e.emit(f"{name} nsw i64 {x}, {y}")
    pair = e.external(f"llvm.s{name}.with.overflow.i64", "{i64, i1}", f"i64 {x}", f"i64 {y}")
    e.fail_if(e.emit(f"extractvalue {{i64, i1}} {pair}, 1"), OVERFLOW)
    return e.emit(f"extractvalue {{i64, i1}} {pair}, 0")


def _check_divisor(e: Emitter, is_zero: str, result: Number) -> None:
    if is_python(result):
        e.fail_if(is_zero, Failure(ZeroDivisionError, "division by zero"))
    elif is_python(result) is None:
        e.fail_if(is_zero, Failure(None, f"it divides by zero. {_MIXED}"))


def _divide(e: Emitter, name: str, x: str, y: str, constant: Any, result: Number) -> str:
    is_unsigned = result.family == "uint64"
    if type(constant) is int and 0 < constant < 2**63 and constant.bit_count() == 1:
        if name == "mod":
            return e.emit(f"and i64 {x}, {constant - 1}")
        return e.emit(f"{'lshr' if is_unsigned else 'ashr'} i64 {x}, {constant.bit_length() - 1}")

    def usual() -> Value:
        return Value(result, [e.emit(f"{'urem' if name == 'mod' else 'udiv'} i64 {x}, {y}")])

    def unusual() -> Value:
        is_zero = e.emit(f"icmp eq i64 {y}, 0")
        _check_divisor(e, is_zero, result)
        if is_unsigned:
            return Value(result, ["0"])
        is_least = e.emit(f"icmp eq i64 {x}, {-(2**63)}")
        e.fail_if(e.emit(f"and i1 {is_least}, {e.emit(f'icmp eq i64 {y}, -1')}"), OVERFLOW)
        divisor = e.select(is_zero, "i64", "1", y)
        rest = e.emit(f"srem i64 {x}, {divisor}")
        differs = e.emit(f"icmp slt i64 {e.emit(f'xor i64 {rest}, {y}')}, 0")
        rounds = e.emit(f"and i1 {differs}, {e.emit(f'icmp ne i64 {rest}, 0')}")
        word = rest if name == "mod" else e.emit(f"sdiv i64 {x}, {divisor}")
        step = e.select(rounds, "i64", y if name == "mod" else "-1", "0")
        return Value(result, [e.select(is_zero, "i64", "0", e.emit(f"add i64 {word}, {step}"))])

    is_usual = e.emit(f"icmp {'ne' if is_unsigned else 'sgt'} i64 {y}, 0")
    if not is_unsigned:
        is_usual = e.emit(f"and i1 {is_usual}, {e.emit(f'icmp sge i64 {x}, 0')}")
    return e.choose(boolean(is_usual), usual, unusual, likely=True).word


def _shift(e: Emitter, name: str, x: str, y: str, result: Number) -> str:
    if is_python(result):
        e.fail_if(e.emit(f"icmp slt i64 {y}, 0"), Failure(ValueError, "negative shift count"))
    elif is_python(result) is None:
        e.fail_if(e.emit(f"icmp slt i64 {y}, 0"), Failure(None, "a shift count is negative"))
    is_long = e.emit(f"icmp ugt i64 {y}, 63")
    count = e.select(is_long, "i64", "63", y)
    if name == "rshift" and result.family != "uint64":
        return e.emit(f"ashr i64 {x}, {count}")
    shifted = e.emit(f"{'shl' if name == 'lshift' else 'lshr'} i64 {x}, {count}")
    word = e.select(is_long, "i64", "0", shifted)
    if name == "lshift" and not _wraps(e, result):
        e.fail_if(e.emit(f"icmp ne i64 {e.emit(f'ashr i64 {word}, {count}')}, {x}"), OVERFLOW)
    return word


def _power(e: Emitter, a: Value, b: Value, x: str, y: str, result: Number) -> Value:
    def whole() -> Value:
        if b.constant is not UNSET and b.constant == 2:
            return _fitted(e, _checked(e, "mul", x, x, result), result)
        return e.call(
            _whole_power, Value(result, [x]), Value(number(int), [y]), Value(result, ["1"])
        )

    def fraction() -> Value:
        if not is_python(result):
            e.give_up("an integer that may be NumPy's has a negative power. Use a float")
        return Value(FLOAT, [_of_floats(e, "pow", a, b, FLOAT)])

    is_known = b.constant is not UNSET
    is_negative = boolean(bool(b.constant < 0) if is_known else e.emit(f"icmp slt i64 {y}, 0"))
    return e.choose(is_negative, fraction, whole, likely=False)


def _whole_power(base: Any, exponent: int, result: Any) -> Any:
    while exponent:
        if exponent & 1:
            result *= base
        exponent >>= 1
        if exponent:
            base *= base
    return result


def _of_floats(e: Emitter, name: str, a: Value, b: Value, result: Number) -> str:
    x, y = _as_float(e, a, result), _as_float(e, b, result)
    if name in ("add", "sub", "mul"):
        return e.emit(f"f{name} double {x}, {y}")
    if name == "pow":
        return _float_power(e, x, y, result)
    _check_divisor(e, e.emit(f"fcmp oeq double {y}, 0.0"), result)
    if name == "truediv":
        if int in _classes(a) and int in _classes(b):  # Python divides integers exactly
            for value in (a, b):
                e.fail_if(_is_large(e, as_word(e, value)), _INEXACT)
        return e.emit(f"fdiv double {x}, {y}")
    if result.family == "float32":
        raise Declined("compiled code has no // or % of float32. Convert with float()")
    remainder = Value(FLOAT, [from_c(e, "fmod", x, y)])
    operands = (Value(number(np.float64), [operand]) for operand in (x, y))
    return e.call(_float_remainder if name == "mod" else _float_quotient, *operands, remainder).word


def _float_power(e: Emitter, x: str, y: str, result: Number) -> str:
    if result.family == "float32":
        raise Declined("compiled code has no ** of float32. Convert with float()")
    power = from_c(e, "pow", x, y)
    if is_python(result) is not False:  # it raises, or gives a complex number
        largest = e.external(
            "llvm.maximum.f64", "double", *(f"double {_size(e, v)}" for v in (x, y))
        )
        are_finite = e.emit(f"fcmp olt double {largest}, {double(np.inf)}")
        is_not = e.emit(f"fcmp uge double {_size(e, power)}, {double(np.inf)}")
        failure = Failure(None, "a power is no finite real number. Check its base and exponent")
        e.fail_if(e.emit(f"and i1 {are_finite}, {is_not}"), failure)
    return power


def _size(e: Emitter, operand: str) -> str:
    return e.external("llvm.fabs.f64", "double", f"double {operand}")


def _float_remainder(x: Any, y: Any, remainder: float) -> Any:
    """Give C's remainder the sign of the divisor."""
    if y == 0:
        return remainder
    if remainder == 0:
        return 0.0 if y > 0 else -0.0
    return remainder + y if (y < 0) != (remainder < 0) else remainder


def _float_quotient(x: Any, y: Any, remainder: float) -> Any:
    if y == 0:
        return x / y
    quotient = (x - remainder) / y
    if remainder != 0 and (y < 0) != (remainder < 0):
        quotient -= 1.0
    if quotient == 0:
        return 0.0 * np.copysign(1.0, x / y)
    floor = np.floor(quotient)
    return floor + 1.0 if quotient - floor > 0.5 else floor
