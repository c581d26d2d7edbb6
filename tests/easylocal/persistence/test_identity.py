"""Another instance is never taken for this one, and working memory does not make it another."""

import dataclasses
from decimal import Decimal
from functools import partial
from pathlib import Path

import pytest

from easylocal import CostComponent, Experiment, InputError, find_problem
from easylocal.experiments import store
from easylocal.persistence import version1
from easylocal.persistence.identity import Fingerprints
from problems import msd
from problems.msd.search.manager import ShiftDesigner
from tests.easylocal.bits import Bits, Count, Manager, descent
from tests.samples.version1.searches import released_paper

BASE, SIZE = 0, 12
CALLS = []
KNOWN = {}
TABLE_1 = Path(__file__).parents[3] / "examples" / "table1.toml"


class Loaded(CostComponent):
    def __init__(self, base):
        self.load(base)

    def load(self, base):
        self.base = base

    def cost(self, state):
        return int(self.base) + state.x.sum()


class Global(CostComponent):
    def cost(self, state):
        return BASE + state.x.sum()


class Sized(Manager):
    def random_state(self, rng):
        return Bits(rng.integers(0, 2, SIZE) * (rng.integers(1, 2, SIZE).cumsum() <= 12))


def in_a_global(base, monkeypatch):
    monkeypatch.setitem(globals(), "BASE", base)
    return Manager([Global()])


def of_a_global_size(base, monkeypatch):
    monkeypatch.setitem(globals(), "SIZE", 12 + base)
    return Sized([Count()])


def in_a_closure(base, _):
    class Closed(CostComponent):
        def cost(self, state):
            return base + state.x.sum()

    return Manager([Closed()])


class Calling(CostComponent):
    def __init__(self, function):
        self.function = function

    def cost(self, state):
        return self.function(state)


class Labelling(Manager):
    def __init__(self, label):
        super().__init__([Count()])
        self.label = label

    def random_state(self, rng):
        state = super().random_state(rng)
        state.label = self.label
        return state


def counting_calls(base, _):
    calls = len(CALLS)

    def cost(state):
        nonlocal calls
        calls += 1
        CALLS.append(None)
        return base + state.x.sum()

    return Manager([Calling(cost)])


def study(manager):
    return Experiment(instances={"x": manager}, solvers={"s": descent}, backend="python")


@pytest.mark.parametrize(
    "build",
    [
        lambda base, _: Manager([Loaded(base)]),
        lambda base, _: Manager([Loaded(Decimal(base))]),
        in_a_global,
        of_a_global_size,
        in_a_closure,
        counting_calls,
        lambda base, _: Manager([Calling(Loaded(base).cost)]),
        lambda base, _: Manager([Calling(partial(lambda n, state: n + state.x.sum(), base))]),
        lambda base, _: Labelling(base),
    ],
)
def test_another_instance_gets_no_checkpoint_and_no_record(build, tmp_path, monkeypatch):
    options = {"backend": "python", "checkpoint": tmp_path / "saved"}
    for _ in range(2):
        descent(build(5, monkeypatch)).solve(**options)
    study(build(5, monkeypatch)).run(tmp_path)
    assert len(study(build(5, monkeypatch)).results(tmp_path).records) == 1
    with pytest.raises(InputError, match="another instance"):
        descent(build(500, monkeypatch)).solve(**options)
    assert not study(build(500, monkeypatch)).results(tmp_path).records


def test_working_memory_is_no_part_of_an_instance(tmp_path):
    class Counting(Count):
        calls = 0

        def cost(self, state):
            CALLS.append(self.note())
            return super().cost(state)

        def note(self):
            self.calls += 1

    manager = Manager([Counting()])
    study(manager).run(tmp_path)
    costs = [descent(manager).solve(backend="python", checkpoint=tmp_path / "c").cost for _ in "12"]
    assert costs == [0, 0]
    assert len(study(manager).results(tmp_path).records) == 1


def test_a_global_cache_is_no_part_of_an_instance(tmp_path):
    class Caching(Count):
        def cost(self, state):
            if (key := state.x.tobytes()) not in KNOWN:
                KNOWN[key] = super().cost(state)
            return KNOWN[key]

    study(Manager([Caching()])).run(tmp_path)
    assert len(study(Manager([Caching()])).results(tmp_path).records) == 1


def test_a_record_that_may_be_of_another_instance_is_reused_with_a_warning(tmp_path):
    manager = Manager([Loaded(5)])
    (job,) = study(manager).jobs()
    settings = {**job.settings, "instance_digest": version1.digest(manager)}
    folder = store.Store(tmp_path)
    folder.create()
    folder.put(dataclasses.replace(job, settings=settings), job.record(job.work()))
    with pytest.warns(UserWarning, match=r"did not look at Loaded\.base"):
        assert study(manager).results(tmp_path).records[0].cost == 5


def test_shift_design_is_known_by_its_instance_weights_and_components():
    def of(manager):
        return Fingerprints(manager).of_instance(with_all_globals=True)

    instance = msd.read(TABLE_1)
    managers = [ShiftDesigner(instance) for _ in range(3)]
    managers[1].excess.weight += 1
    managers[2].components.append(Loaded(1))
    managers.append(ShiftDesigner(dataclasses.replace(instance, rules=msd.Rules(max_shifts=9))))
    assert len({*map(of, managers)}) == 4
    managers[0].grid.new_in_a_later_release = 1
    assert of(managers[0]) == "2068fd5af8413db261926734be9a362d"


def test_a_shipped_solver_is_known_by_its_arguments():
    solver = released_paper(manager := find_problem("msd").instance(TABLE_1))
    solver.new_in_a_later_release = 1
    assert Fingerprints(manager, solver).of_solver() == "4a695fd576d88a97823740467041949e"
