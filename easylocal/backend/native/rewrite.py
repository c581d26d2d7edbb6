"""Respelling the syntax that numba lacks: super(), yield from, generator expressions and more."""

import ast
import dis
import linecache
from collections.abc import Iterator
from types import CodeType, FunctionType
from typing import Any

from easylocal.backend.program import nested_code

__all__ = ["ARRAY", "EXTREME", "SUPER", "rewritten"]

# The globals that respelled code calls.
ARRAY, EXTREME, SUPER = "_easylocal_array", "_easylocal_extreme", "_easylocal_super"


def rewritten(function: FunctionType) -> CodeType:
    """Return the function's code, respelled if it needs that and its source is at hand."""
    code = function.__code__
    if not any(_needs_rewriting(inner) for inner in nested_code(code)):
        return code
    linecache.checkcache(code.co_filename)
    source = "".join(linecache.getlines(code.co_filename, function.__globals__))
    try:
        tree = ast.parse(source)
    except SyntaxError:
        return code
    current = _find(tree, code)
    if current is None or _essence(current) != _essence(code):  # edited since it was imported
        return code
    return _find(ast.fix_missing_locations(_Rewriter().visit(tree)), code) or code


def _needs_rewriting(code: CodeType) -> bool:
    steps = {step.opname for step in dis.get_instructions(code)}
    is_special = "super" in code.co_names or "zip" in code.co_names
    is_special |= bool({"max", "min"} & {*code.co_names} and {"KW_NAMES", "CALL_KW"} & steps)
    return is_special or code.co_name == "<genexpr>" or bool({"SEND", "BUILD_LIST"} & steps)


def _find(tree: ast.Module, code: CodeType) -> CodeType | None:
    flags = ast.PyCF_ALLOW_TOP_LEVEL_AWAIT  # as in a notebook
    module = compile(tree, code.co_filename, "exec", flags, dont_inherit=True)
    wanted = code.co_qualname, code.co_firstlineno
    found = [c for c in nested_code(module) if (c.co_qualname, c.co_firstlineno) == wanted]
    return found[0] if len(found) == 1 else None


def _essence(code: CodeType) -> list[object]:
    """Return what the code does, less the details of calls that depend on how it was compiled."""
    return [
        step.argval if step.opcode in dis.hasname else (step.opname, step.argrepr)
        for inner in nested_code(code)
        for step in dis.get_instructions(inner)
        if step.opname not in ("PUSH_NULL", "EXTENDED_ARG")
        and step.opcode not in dis.hasjrel
        and not isinstance(step.argval, CodeType)
    ]


class _Rewriter(ast.NodeTransformer):
    def __init__(self) -> None:
        self._functions: list[ast.FunctionDef] = []

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        last = node.body[-1]
        returns = [n for n in ast.walk(node) if isinstance(n, ast.Return)]
        if returns == [last] and isinstance(lazy := returns[0].value, ast.GeneratorExp):
            node.body[-1] = ast.copy_location(ast.Expr(ast.YieldFrom(lazy)), last)
        self._functions.append(node)
        self.generic_visit(node)
        self._functions.pop()
        return node

    def visit_Expr(self, node: ast.Expr) -> Any:
        if not isinstance(node.value, ast.YieldFrom):
            return self.generic_visit(node)
        source = node.value.value
        if not isinstance(source, ast.GeneratorExp):
            item = ast.comprehension(ast.Name("_item", ast.Store()), source, [], 0)
            source = ast.GeneratorExp(ast.Name("_item", ast.Load()), [item])
        _give_own_variables(source)
        body: ast.stmt = ast.Expr(ast.Yield(source.elt))
        for loop in reversed(source.generators):
            for condition in reversed(loop.ifs):
                body = ast.If(condition, [body], [])
            body = ast.For(loop.target, loop.iter, [body], [])
        return self.generic_visit(ast.copy_location(body, node))

    def visit_GeneratorExp(self, node: ast.GeneratorExp) -> ast.AST:
        return self.generic_visit(ast.copy_location(ast.ListComp(node.elt, node.generators), node))

    def visit_Subscript(self, node: ast.Subscript) -> ast.AST:
        for_numpy = node.slice.elts if isinstance(node.slice, ast.Tuple) else [node.slice]
        indexes = [_call(ARRAY, i) if isinstance(i, ast.List) and i.elts else i for i in for_numpy]
        node.slice = (
            ast.Tuple(indexes, ast.Load()) if isinstance(node.slice, ast.Tuple) else indexes[0]
        )
        return self.generic_visit(node)

    def visit_Call(self, node: ast.Call) -> ast.AST:
        if isinstance(node.func, ast.Name) and node.func.id in ("max", "min") and node.keywords:
            return self.generic_visit(ast.copy_location(_extreme(node), node))
        if isinstance(node.func, ast.Name) and node.func.id == "zip":
            node.keywords = []  # strict=
        if isinstance(node.func, ast.Name) and node.func.id == "super" and self._functions:
            parameters = self._functions[-1].args
            names = ["__class__", *(p.arg for p in parameters.posonlyargs + parameters.args)]
            node.func.id = SUPER
            node.args = node.args or [ast.Name(name, ast.Load()) for name in names[:2]]
        return self.generic_visit(node)


def _call(name: str, *arguments: ast.expr) -> ast.Call:
    return ast.Call(ast.Name(name, ast.Load()), list(arguments), [])


def _extreme(call: Any) -> ast.Call:
    """Respell max or min with `key` or `default`, as numba cannot pass a closure."""
    options = {keyword.arg: keyword.value for keyword in call.keywords}
    key = options.get("key")
    name = key.args.args[0].arg if isinstance(key, ast.Lambda) else "_item"
    item = ast.Name(name, ast.Load())
    key = key.body if isinstance(key, ast.Lambda) else ast.Call(key, [item], []) if key else item
    items = call.args[0] if len(call.args) == 1 else ast.Tuple(call.args, ast.Load())
    loop = ast.comprehension(ast.Name(name, ast.Store()), items, [], 0)
    keyed = ast.ListComp(ast.Tuple([key, item], ast.Load()), [loop])
    default = [options["default"]] if "default" in options else []
    return _call(EXTREME, keyed, ast.Constant(call.func.id == "max"), *default)


def _give_own_variables(expression: ast.GeneratorExp) -> None:
    """Rename its loop variables, so that as statements they overwrite nothing in the function."""

    def names(*nodes: ast.AST) -> Iterator[ast.Name]:
        return (n for node in nodes for n in ast.walk(node) if isinstance(n, ast.Name))

    own = {name.id for name in names(*(loop.target for loop in expression.generators))}
    outside = set(names(expression.generators[0].iter))
    for name in names(expression):
        if name.id in own and name not in outside:
            name.id = f"_loop_{name.id}"
