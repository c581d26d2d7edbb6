import numpy as np
import pytest

from easylocal import FirstDescent, InputError, IteratedLocalSearch, RandomKicker, build_solver
from tests.easylocal.landscape import Landscape, Roads
from tests.easylocal.tour import salesman


@pytest.mark.parametrize(
    ("accept", "path"),
    [
        ("better", (0, 1, 2)),
        ("not_worse", (0, 1, 2, 3, 4)),
        ("always", (0, 1, 2, 3, 4, 5, 6, 7, 8)),
    ],
)
def test_acceptance_decides_where_the_next_kick_starts(accept, path):
    # A kick leads up to an odd node, and the descent from there to the next even one.
    manager = Landscape([10, 99, 5, 99, 5, 99, 7, 99, 1])
    down = Roads(manager, {node: [node + 1] for node in (1, 3, 5, 7)})
    up = Roads(manager, {node: [node + 1] for node in (0, 2, 4, 6)})
    starts = []
    up.prepare = lambda state, rng: starts.append(state.path)
    solver = IteratedLocalSearch(
        manager, FirstDescent(down), RandomKicker(up, length=1), accept=accept, max_rounds=6
    )
    assert solver.solve(backend="python").cost == (1 if accept == "always" else 5)
    assert starts[-1] == path


def test_it_spends_the_budget_unless_an_idle_limit_is_given():
    manager, reversals, _ = salesman(8)
    endless = IteratedLocalSearch(manager, FirstDescent(reversals))
    brief = IteratedLocalSearch(manager, FirstDescent(reversals), max_idle_rounds=2)
    assert endless.solve(backend="python", max_evaluations=9000).evaluations == 9000
    assert endless.solve(backend="python").stop_reason == "idle"
    assert brief.solve(backend="python", max_evaluations=9000).stop_reason == "idle"


def test_it_ends_without_moves_whatever_the_budget():
    manager = Landscape([0])
    solver = IteratedLocalSearch(manager, FirstDescent(Roads(manager, {})))
    assert solver.solve(backend="python", max_evaluations=9).stop_reason == "empty_neighborhood"


def test_a_solver_file_gives_the_same_search_and_a_checkpoint_the_same_end(tmp_path):
    manager, reversals, swaps = salesman(15)
    table = {
        "type": "iterated_local_search",
        "runner": {
            "type": "variable_neighborhood_descent",
            "runners": [
                {"type": "first_descent", "neighborhood": "reverse"},
                {"type": "first_kicker", "neighborhood": "reverse"},
                {"type": "late_acceptance", "neighborhood": "reverse", "max_idle": 50},
                {"type": "great_deluge", "neighborhood": "reverse", "max_evaluations": 200},
            ],
        },
        "kicker": {"type": "random_kicker", "neighborhood": "swap", "length": [2, 4]},
    }
    solver = build_solver(table, manager, {"reverse": reversals, "swap": swaps})
    options = {"backend": "python", "max_evaluations": 30_000}
    whole = solver.solve(**options)
    options["checkpoint"] = tmp_path / "search.checkpoint"
    for pause in (3000, 9000, 14_000):
        part = solver.solve(observers=[lambda at, pause=pause: at.evaluations > pause], **options)
        assert part.stop_reason == "observer"
    resumed = solver.solve(**options)
    assert np.array_equal(whole.state.order, resumed.state.order)
    assert [r.moves_made for r in whole.runners] == [r.moves_made for r in resumed.runners]
    assert all(runner.runs for runner in whole.runners)


def test_a_wrong_acceptance_is_refused():
    manager, reversals, _ = salesman()
    with pytest.raises(InputError, match="Did you mean 'better'"):
        IteratedLocalSearch(manager, FirstDescent(reversals), accept="beter")
