"""A search can always be stopped, and then gives its best state."""

import itertools
import os
import signal
import threading

import pytest

from easylocal import HillClimbing, Observer, TokenRing
from tests.easylocal.bits import Count, Flips, Manager

pytestmark = pytest.mark.skipif(os.name != "posix", reason="it sends POSIX signals")


@pytest.fixture(autouse=True)
def default_handlers():
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def climbing(explorer):
    manager = Manager([Count()])
    return TokenRing(manager, [HillClimbing(explorer(manager), max_idle=None)])


def test_sigterm_acts_as_ctrl_c_even_if_it_comes_twice():
    def terminate(progress):
        if progress.evaluations:
            signal.raise_signal(signal.SIGTERM)
            signal.raise_signal(signal.SIGTERM)

    before = signal.getsignal(signal.SIGTERM)
    result = climbing(Flips).solve(backend="python", observers=[terminate])
    assert (result.stop_reason, result.cost) == ("interrupted", result.state.x.sum())
    assert signal.getsignal(signal.SIGTERM) is before


def test_a_programs_own_handler_of_sigterm_is_left_alone():
    got = []
    before = signal.signal(signal.SIGTERM, lambda number, frame: got.append(number))
    try:
        observers = [lambda progress: signal.raise_signal(signal.SIGTERM)]
        result = climbing(Flips).solve(max_evaluations=50, backend="python", observers=observers)
    finally:
        signal.signal(signal.SIGTERM, before)
    assert (got[0], result.stop_reason) == (signal.SIGTERM, "max_evaluations")


class DrawsInAWhile(Flips):
    def random_move(self, state, rng):
        item = rng.integers(12)
        while not state.x[item]:
            item = rng.integers(12)
        return item


class DrawsInAFor(Flips):
    def random_move(self, state, rng):
        for _ in range(2**62):
            if state.x[item := rng.integers(12)]:
                return item
        return None


class GoesRound(Flips):
    def random_move(self, state, rng):
        return next(item for item in itertools.cycle(range(12)) if state.x[item])


@pytest.mark.parametrize("explorer", [DrawsInAWhile, DrawsInAFor, GoesRound])
def test_a_loop_that_never_ends_gives_way_to_repeated_ctrl_c(explorer):
    solver, is_over = climbing(explorer), threading.Event()

    def press():
        while not is_over.wait(0.3):
            os.kill(os.getpid(), signal.SIGINT)

    class Pressing(Observer):
        def on_finish(self, result):
            is_over.set()

    solver.solve(time_limit=0, backend="compiled")
    threading.Thread(target=press, daemon=True).start()
    result = solver.solve(backend="compiled", observers=[Pressing()])
    assert (result.stop_reason, result.cost) == ("interrupted", 0)
