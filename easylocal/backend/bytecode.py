"""Reading CPython's bytecode as steps that mean the same in every version.

Bytecode is what Python runs, so it cannot be out of date, and it is there without a source file.
"""

import dis
import inspect
import opcode
import sys
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from types import CodeType
from typing import Any, NamedTuple

__all__ = ["Names", "Step", "names_in", "nested_code", "steps_of"]

_VERSION = sys.version_info[:2]
_IGNORED = {"CACHE", "COPY_FREE_VARS", "EXTENDED_ARG", "NOP", "NOT_TAKEN", "PRECALL", "RESUME"}
_JUMPS = {"JUMP_BACKWARD", "JUMP_BACKWARD_NO_INTERRUPT", "JUMP_FORWARD"}
_ENDS = {"RAISE_VARARGS", "RERAISE", "RETURN_CONST", "RETURN_VALUE"}
_RENAMED = {
    "CALL_KW": "call_with_names",
    "DELETE_DEREF": "delete_fast",
    "END_FOR": "pop_top",
    "FORMAT_SIMPLE": "format_value",
    "GET_YIELD_FROM_ITER": "get_iter",
    "LOAD_CLOSURE": "load_raw",
    "LOAD_FAST_BORROW": "load_fast",
    "LOAD_SMALL_INT": "load_const",
    "POP_EXCEPT": "pop_top",
}
_INTRINSICS = {
    "INTRINSIC_LIST_TO_TUPLE": "list_to_tuple",
    "INTRINSIC_UNARY_POSITIVE": "unary_positive",
}
_COMMON_CONSTANTS = getattr(opcode, "_common_constants", [AssertionError])
_INDEXES = int(_VERSION >= (3, 15))
"""How many items lie on the stack above each loop's iterator. No step reads them."""
_FLAG_BITS = {
    "LOAD_ATTR": int(_VERSION >= (3, 12)),
    "LOAD_GLOBAL": 1,
    "LOAD_METHOD": 0,
    "LOAD_SUPER_ATTR": 2,
    "STORE_ATTR": 0,
}
"""The low bits of each operation's argument that are no part of the position of its name."""
_CONVERSIONS = (None, str, repr, ascii)


class Step(NamedTuple):
    """One operation on the stack. `target` and `handler` are positions among the steps."""

    name: str
    argument: Any
    line: int
    effect: int
    """By how much its instruction makes the stack grow."""
    target: int | None = None
    handler: tuple[int, int, bool] | None = None
    """Where an exception goes, the depth of the stack there, and whether one more item goes too."""


class Names(NamedTuple):
    """What some code, and the code nested in it, refers to."""

    mentioned: frozenset[str]
    """The attributes, and the string constants that could name one."""
    assigned: frozenset[str]
    called: frozenset[str]
    global_: frozenset[str]


def nested_code(code: CodeType) -> Iterator[CodeType]:
    """Yield `code` and that of all functions and comprehensions within it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested_code(constant)


@cache
def names_in(code: CodeType) -> Names:
    """Return the attributes and globals that `code` and the code nested in it use."""
    found: dict[str, list[Any]] = defaultdict(list)
    for inner in nested_code(code):
        extended, words = 0, inner.co_code
        # Every run reads all code that it can reach, for which `dis` would be too slow.
        for number, low in zip(words[::2], words[1::2], strict=True):
            argument = extended | low
            extended = argument << 8 if number == dis.EXTENDED_ARG else 0
            if (operation := dis.opname[number]) == "LOAD_CONST":
                found[operation].append(inner.co_consts[argument])
            elif operation in _FLAG_BITS:
                is_method = operation == "LOAD_ATTR" and _VERSION >= (3, 12) and argument & 1
                name = inner.co_names[argument >> _FLAG_BITS[operation]]
                found["LOAD_METHOD" if is_method else operation].append(name)

    def used_by(*operations: str) -> frozenset[str]:
        return frozenset(name for operation in operations for name in found[operation])

    constants = found["LOAD_CONST"]
    constants += [item for items in constants if type(items) is tuple for item in items]
    spelled = {text for text in constants if type(text) is str and text.isidentifier()}
    return Names(
        used_by("LOAD_ATTR", "LOAD_METHOD", "LOAD_SUPER_ATTR", "STORE_ATTR") | spelled,
        used_by("STORE_ATTR"),
        used_by("LOAD_METHOD"),
        used_by("LOAD_GLOBAL"),
    )


def _loads_a_method(one: dis.Instruction) -> bool:
    if _VERSION < (3, 12):
        return one.opname == "LOAD_METHOD"
    return one.opname == "LOAD_ATTR" and bool((one.arg or 0) & 1)


def steps_of(code: CodeType) -> list[Step]:
    """Return the steps of `code`. An operation that is not known keeps its name, in lower case."""
    instructions = list(dis.get_instructions(code))
    translator = _Translator(code, instructions)
    steps: list[Step] = []
    positions: dict[int, int] = {}
    line = code.co_firstlineno
    for index, one in enumerate(instructions):
        line = (one.positions and one.positions.lineno) or line
        positions[one.offset] = len(steps)
        handler = translator.handler_at(one.offset)
        effect = dis.stack_effect(one.opcode, one.arg)
        for name, argument in translator.translate(index):
            if name == "loop_next":  # only the code before a loop enters it; a jump goes on with it
                first = positions[one.offset]  # which an EXTENDED_ARG before it has too
                positions |= {at: len(steps) for at, old in positions.items() if old == first}
            steps.append(Step(name, argument, line, effect, None, handler))
        if one.opcode in dis.hasjrel:
            steps[-1] = steps[-1]._replace(target=one.argval)
    return [
        step._replace(
            target=None if step.target is None else positions[step.target],
            handler=step.handler and (positions[step.handler[0]], *step.handler[1:]),
        )
        for step in steps
    ]


class _Translator:
    def __init__(self, code: CodeType, instructions: list[dis.Instruction]) -> None:
        self._code = code
        self._instructions = instructions
        self._indexes = {one.offset: index for index, one in enumerate(instructions)}
        self._protected = dis.Bytecode(code).exception_entries  # type: ignore[attr-defined]
        self._tuples = self._lists_that_become_tuples()

    def handler_at(self, offset: int) -> tuple[int, int, bool] | None:
        """Return the `except` or `finally` that covers `offset`, past those that only clean up."""
        for entry in self._protected:
            if entry.start <= offset < entry.end:
                rest = self._instructions[self._indexes[entry.target] :]
                if rest[0].opname == "PUSH_EXC_INFO":
                    return entry.target, entry.depth, entry.lasti
                again = next((one for one in rest if one.opname == "RERAISE"), None)
                return again and self.handler_at(again.offset)
        return None

    def translate(self, index: int) -> list[tuple[str, Any]]:
        one = self._instructions[index]
        name, argument, flags = one.opname, one.argval, one.arg or 0
        if name in _IGNORED:
            return []
        if name in _JUMPS:
            return [("jump", None)]
        if name.startswith("POP_JUMP_"):
            return [("branch", name.partition("_IF_")[2].lower())]
        if name.startswith(("LOAD_FAST", "STORE_FAST")):
            return self._locals(name, argument)
        match name:
            case "LOAD_GLOBAL":
                null, load = [("push_null", None)] * (flags & 1), [("load_global", argument)]
                load = null + load if _VERSION < (3, 13) else load + null
                return load + self._arguments_of_super() * self._is_bare_super(index)
            case "CALL":
                return [("call", 2 if self._is_bare_super(index - 2) else flags)]
            case "LOAD_ATTR" | "LOAD_METHOD":
                return [("load_attr", argument), *[("push_null", None)] * _loads_a_method(one)]
            case "LOAD_SUPER_ATTR":
                load = [("push_null", None), ("swap", 3), ("swap", 2), ("call", 2)]
                return [*load, ("load_attr", argument), *[("push_null", None)] * (flags & 1)]
            case "LOAD_CONST" | "LOAD_COMMON_CONSTANT" if self._opname(index + 1) == "SEND":
                return []
            case "LOAD_ASSERTION_ERROR" | "LOAD_COMMON_CONSTANT":
                return [("load_const", _COMMON_CONSTANTS[flags])]
            case "RETURN_CONST":
                return [("load_const", argument), ("return_value", None)]
            case "RETURN_GENERATOR":
                return [("load_const", None)]
            case "KW_NAMES":
                return [("name_arguments", self._code.co_consts[flags])]
            case "CALL_FUNCTION_EX":
                return [("call_function_ex", _VERSION >= (3, 14) or bool(flags & 1))]
            case "BINARY_OP":
                return [("binary_subscr" if one.argrepr == "[]" else "binary_op", one.argrepr)]
            case "CALL_INTRINSIC_1":
                return [(_INTRINSICS.get(one.argrepr, one.argrepr.lower()), None)]
            case "COMPARE_OP":
                is_test = one.argrepr.startswith("bool")
                return [("binary_op", argument), *[("to_bool", None)] * is_test]
            case "BUILD_LIST" if index in self._tuples:
                return [("build_tuple", flags)]
            case "GET_ITER":
                return [("get_iter", None), *[("push_null", None)] * _INDEXES]
            case "FOR_ITER" | "SEND":  # `yield from` is a loop that yields each item
                left_at_end = int(name == "SEND") if _VERSION < (3, 12) else 2
                return [*[("swap", 2)] * _INDEXES, ("loop_enter", None), ("loop_next", left_at_end)]
            case "POP_ITER":
                return [("pop_top", None)] * (1 + _INDEXES)
            case "END_FOR" if _VERSION < (3, 13):
                return [("pop_top", None)] * 2
            case "YIELD_VALUE" if self._opname(index - 1) == "SEND":
                return [("yield_value", None), ("pop_top", None)]
            case "END_SEND":
                return [("swap", 2), ("pop_top", None)] * (1 + _INDEXES)
            case "FORMAT_VALUE":
                return [("format_value", (_CONVERSIONS[flags & 3], bool(flags & 4)))]
            case "FORMAT_WITH_SPEC":
                return [("format_value", (None, True))]
            case "CONVERT_VALUE":
                return [("format_value", (_CONVERSIONS[flags], False))]
            case "MAKE_FUNCTION" | "SET_FUNCTION_ATTRIBUTE" | "BUILD_SLICE":
                argument = flags
        return [(_RENAMED.get(name, name.lower()), argument)]

    def _locals(self, name: str, argument: Any) -> list[tuple[str, Any]]:
        if name == "LOAD_FAST_AND_CLEAR":
            return [("load_raw", argument), ("delete_fast", argument)]
        names = argument if isinstance(argument, tuple) else (argument,)
        actions = [word.lower() for word in name.split("_") if word in ("LOAD", "STORE")]
        cells = self._code.co_cellvars + self._code.co_freevars
        # From 3.13 on, this is also how a closure takes a variable that may be assigned later.
        may_be_unbound = _VERSION >= (3, 13) and name != "LOAD_FAST_CHECK"
        return [
            ("load_raw" if is_raw else f"{action}_fast", variable)
            for action, variable in zip(actions, names, strict=True)
            for is_raw in [action == "load" and may_be_unbound and variable in cells]
        ]

    def _opname(self, index: int) -> str:
        return self._instructions[index].opname if 0 <= index < len(self._instructions) else ""

    def _is_bare_super(self, index: int) -> bool:
        """Say whether `super()` starts here. Only Python 3.11 leaves its arguments unsaid."""
        if (self._opname(index), self._opname(index + 1)) != ("LOAD_GLOBAL", "PRECALL"):
            return False
        load, call = self._instructions[index : index + 2]
        return load.argval == "super" and call.arg == 0 and "__class__" in self._code.co_freevars

    def _arguments_of_super(self) -> list[tuple[str, Any]]:
        return [("load_deref", name) for name in ("__class__", *self._code.co_varnames[:1])]

    def _lists_that_become_tuples(self) -> set[int]:
        """Find where Python gathers `f(a, *b)` in a list, whose items would all get one type."""
        depths = {0: int(_VERSION < (3, 13) and bool(self._code.co_flags & inspect.CO_GENERATOR))}
        depths |= {entry.target: entry.depth + entry.lasti + 1 for entry in self._protected}
        found, open_lists = set(), {}
        for index, one in enumerate(self._instructions):
            depth = depths.get(one.offset, 0)
            after = depth + dis.stack_effect(one.opcode, one.arg, jump=False)
            if one.opcode in dis.hasjrel:
                depths[one.argval] = depth + dis.stack_effect(one.opcode, one.arg, jump=True)
            if one.opname not in _JUMPS | _ENDS and self._opname(index + 1):
                depths[self._instructions[index + 1].offset] = after
            if one.opname == "BUILD_LIST":
                open_lists[after] = index
            elif one.opname == "FOR_ITER":  # a comprehension, of any length
                open_lists.pop(depth - 1 - _INDEXES, None)
            elif "LIST_TO_TUPLE" in one.opname + one.argrepr and depth in open_lists:
                found.add(open_lists.pop(depth))
        return found
