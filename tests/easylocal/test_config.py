import sys

import pytest

from easylocal import HillClimbing, InputError, MultiStart, TabuSearch, TokenRing, load_solver
from tests.easylocal.tour import salesman

RING = """\
format_version = 1
type = "multi_start"

[solver]
type = "token_ring"

[[solver.runners]]
type = "hill_climbing"
neighborhood = "swap"
max_idle = 20

[[solver.runners]]
type = "tabu_search"
neighborhood = ["swap", "reverse"]
tenure = [2, 4]
max_idle = 3
"""


class CautiousClimb(HillClimbing):
    def __init__(self, explorer, *, caution=1, **options):
        super().__init__(explorer, **options)
        self.caution = caution


@pytest.fixture
def load(tmp_path):
    def load(text, encoding="utf-8", classes=()):
        manager, reversals, swaps = salesman()
        (tmp_path / "ring.toml").write_bytes(text.encode(encoding))
        neighborhoods = {"swap": swaps, "reverse": reversals}
        return load_solver(tmp_path / "ring.toml", manager, neighborhoods, classes)

    return load


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_builds_what_python_builds(load, encoding):
    manager, reversals, swaps = salesman()
    runners = [
        HillClimbing(swaps, max_idle=20),
        TabuSearch(swaps | reversals, tenure=(2, 4), max_idle=3),
    ]
    solvers = MultiStart(manager, TokenRing(manager, runners)), load(RING, encoding)
    by_hand, from_file = (s.solve(max_evaluations=3000, backend="python") for s in solvers)
    assert by_hand.state.order.tolist() == from_file.state.order.tolist()
    assert [r.steps for r in by_hand.runners] == [r.steps for r in from_file.runners]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("tenure", "tenur", r"solver.runners\[2\], tabu_search has no key 'tenur'. .* 'tenure'"),
        ("tabu_search", "TabuSearch", "Did you mean 'tabu_search'"),
        ('"reverse"', '"revers"', "Did you mean 'reverse'"),
        ("[2, 4]", "[4, 2]", r"solver.runners\[2\], tenure is \[4, 2\]"),
        ("max_idle = 3", "weights = [1]", "one to each of the 2"),
        ('neighborhood = "swap"', "", "'neighborhood' is missing"),
        ('type = "token_ring"', "", "in solver, the key 'type' is missing"),
        ("version = 1", "version = 2", "upgrade easylocal"),
        ("[solver]", "[solver", "not valid TOML.*line 4"),
        ("hill_climbing", "tabnanny.NannyNag", "is unknown"),
    ],
)
def test_a_mistake_is_named_with_its_place_and_a_fix(load, old, new, message):
    with pytest.raises(InputError, match=f"ring.toml: .*{message}"):
        load(RING.replace(old, new))
    assert "tabnanny" not in sys.modules


def test_a_users_class_can_be_named_once_registered(load):
    text = 'type = "cautious_climb"\nneighborhood = "swap"\ncaution = 3\nmax_idle = inf'
    with pytest.raises(InputError, match="is unknown"):
        load(text)
    (runner,) = load(text, classes=[CautiousClimb]).parts
    assert (runner.caution, runner.max_idle) == (3, None)
