"""Writing the source text of random functions."""

import ast
import itertools
import random
import re
import textwrap
from typing import NamedTuple

from tests.easylocal.differential import prelude, templates

PARAMETERS = list(prelude.arguments(0))
_HOLE = re.compile(r"`(?P<words>[^`]*)`|@(?P<variable>\w+)|\$(?P<kind>\w+)(?P<bound>(~\w)*)")


class Function(NamedTuple):
    seed: int
    parameters: list[str]
    source: str


def generate(seed):
    """Write the function of this seed, which returns two values and the variables it binds."""
    writer = _Writer(seed)
    statements = [writer.statement(1, ()) for _ in range(writer.random.randint(1, 3))]
    body = "\n".join([*statements, writer.fill("result = $any, $any", 2, ())])
    names = [node for node in ast.walk(ast.parse(body)) if isinstance(node, ast.Name)]
    used = {name.id for name in names}
    bound = {name.id for name in names if isinstance(name.ctx, ast.Store)}
    parameters = [name for name in PARAMETERS if name in used]
    start = [f"{name} = {value}" for name, value in [("fuel", 8), ("kept", None)] if name in used]
    returned = ", ".join(name for name in ["result", "kept", *parameters] if name in bound)
    body = textwrap.indent("\n".join([*start, body, f"return {returned}"]), "    ")
    source = f"def case{seed}({', '.join(parameters)}):\n{body}"
    return Function(seed, parameters, ast.unparse(ast.parse(source)))


class _Writer:
    """It fills holes down to a `depth`. The `scope` has the integers that loops have bound."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.numbers = itertools.count()

    def statement(self, nesting, scope):
        if not nesting or self.random.random() < 0.5:
            return self.fill(self.random.choice(templates.STATEMENTS), 1, scope)
        template = self.random.choice(templates.COMPOUNDS).replace("#", str(next(self.numbers)))
        lines = []
        for line in template.splitlines():
            indent, is_block, bound = line.partition("$block")
            if is_block:
                inner = (*scope, *bound.split("~")[1:])
                block = self.statement(nesting - (self.random.random() < 0.8), inner)
                lines.append(textwrap.indent(block, indent))
            else:
                lines.append(self.fill(line, 1, scope))
        return "\n".join(lines)

    def fill(self, template, depth, scope):
        def replace(hole):
            if hole["words"]:
                return self.random.choice(hole["words"].split())
            if hole["variable"]:
                return self.random.choice(templates.VARIABLES[hole["variable"]])
            return self.expression(hole["kind"], depth, (*scope, *hole["bound"].split("~")[1:]))

        return _HOLE.sub(replace, template)

    def expression(self, kind, depth, scope):
        if kind == "any":
            kind = self.random.choice([*templates.VALUES, "int", "float", "bool", "other", "other"])
        if depth > 0 and kind in templates.EXPRESSIONS and self.random.random() < 0.4 + 0.3 * depth:
            text = self.fill(self.random.choice(templates.EXPRESSIONS[kind]), depth - 1, scope)
        elif kind == "int" and scope and self.random.random() < 0.6:
            text = self.random.choice(scope)
        else:
            text = self.fill(self.random.choice(templates.LEAVES[kind]), 0, scope)
        return text if kind == "slice" else f"({text})"
