"""Imports point down the layers, never up."""

import ast
import graphlib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]

# From the bottom up. Names on one line may import one another.
LAYERS = {
    "easylocal": [
        "errors arguments files moved signals tracebacks",
        "model",
        "objects",
        "backend",
        "moves",
        "search",
        "persistence",
        "runners observers parallel",
        "solvers",
        "config problem discovery testing",
        "experiments",
        "tuning",
        "cli",
    ],
    "problems.msd": [
        "model demand",
        "generate flow",
        "search exact",
        "solvers rostering",
        "formats",
        "report",
        "cli plugin",
    ],
    "problems.msd.formats.tables": ["cells", "layout", "meaning"],
}
SOURCES = [path for top in ("easylocal", "problems") for path in (ROOT / top).rglob("*.py")]


def module_of(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts)


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def layer_of(module, package):
    """Return the layer's number. What the package itself exports counts as the top."""
    name = module.removeprefix(f"{package}.").partition(".")[0]
    layers = LAYERS[package]
    return next((n for n, names in enumerate(layers) if name in names.split()), len(layers) - 1)


@pytest.mark.parametrize("package", LAYERS)
def test_no_import_points_up(package):
    upward = [
        (module_of(path), imported)
        for path in SOURCES
        for imported in imports_of(path)
        if module_of(path).startswith(f"{package}.")
        and imported.startswith(f"{package}.")
        and layer_of(imported, package) > layer_of(module_of(path), package)
    ]
    assert upward == []


@pytest.mark.parametrize(
    ("library", "home"),
    [
        ("llvmlite", "easylocal.backend.native"),
        ("optuna", "easylocal.tuning"),
        ("problems", "problems"),
    ],
)
def test_a_library_is_imported_in_its_home_alone(library, home):
    users = {
        module_of(p) for p in SOURCES if any(i.split(".")[0] == library for i in imports_of(p))
    }
    assert users
    assert [user for user in users if not user.startswith(home)] == []


@pytest.mark.parametrize("problem", ["tardiness", "rotating", "roster"])
def test_the_other_plug_ins_use_the_public_api_alone(problem):
    import easylocal.moves

    public = {"easylocal.moves", *(f"easylocal.{name}" for name in easylocal.__all__)}
    public |= {f"easylocal.moves.{name}" for name in easylocal.moves.__all__}
    used = {i for p in (ROOT / "problems" / problem).rglob("*.py") for i in imports_of(p)}
    assert {name for name in used if name.startswith("easylocal")} <= public
    assert [name for name in used if name.startswith(("numba", "problems.msd"))] == []


def test_no_module_imports_itself_through_others():
    """This counts imports within functions and for type checking too."""
    modules = {module_of(path).removesuffix(".__init__"): path for path in SOURCES}

    def module_behind(name):
        return name if name in modules else name.rpartition(".")[0]

    graph = {
        name: {module_behind(imported) for imported in imports_of(path)} & modules.keys() - {name}
        for name, path in modules.items()
    }
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(modules)
