"""The steady state of a queue: Erlang C, and Erlang A for callers who hang up.

Each function takes an array with one queue per item. `load` is the arrivals per handle time, and
other times are multiples of the handle time too. Sums over the states of a queue are incomplete
gamma functions, held as logarithms, so the work and the accuracy do not depend on its size.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammainc, gammaincc, gammaln

__all__ = ["Performance", "erlang_a", "erlang_c", "fewest_agents"]

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

# So many standard deviations out, the regularized functions lose accuracy and then underflow,
# while a continued fraction needs only so many terms.
_TAIL, _TERMS = 4, 32
_SAMPLE_STEP = 16


class Performance(NamedTuple):
    """The shares of all callers who are answered in time, who wait, and who hang up."""

    in_time: Floats
    waiting: Floats
    abandoning: Floats


def erlang_c(agents: Floats, load: Floats, wait: Floats) -> Performance:
    """Return how queues do if nobody hangs up. A call is in time if it waits at most `wait`."""
    spare = np.maximum(agents - load, 0)
    idle = np.exp(np.minimum(_log_idle(np.maximum(agents, 1), load), 600))
    waiting = load / (load + spare * idle)
    return Performance(1 - waiting * np.exp(-spare * wait), waiting, np.zeros_like(load))


def erlang_a(agents: Floats, load: Floats, wait: Floats, patience: Floats) -> Performance:
    """Return how queues do if callers hang up after an exponential time with mean `patience`."""
    is_staffed = agents > 0
    agents = np.maximum(agents, 1)
    served, arrived = agents * patience, load * patience
    late = np.minimum(wait / patience, 600)
    arrived_late = arrived * np.exp(-late)

    # The weights of callers, relative to the state in which just one agent is free.
    idle = _log_idle(agents, load)
    answered = np.log(arrived) + _log_lower_gamma(served + 1, arrived)
    answered_late = np.log(arrived) + _log_lower_gamma(served + 1, arrived_late)
    answered_late -= arrived * np.expm1(-late) + (served + 1) * late
    waiting = np.log(load / agents) + np.logaddexp(0, answered)
    total = np.logaddexp(idle, waiting)
    waiting, answered, answered_late = np.exp([waiting, answered, answered_late] - total)
    return Performance(
        np.where(is_staffed, np.clip(1 - waiting + answered - answered_late, 0, 1), 0),
        np.where(is_staffed, waiting, 1),
        np.where(is_staffed, np.maximum(waiting - answered, 0), 1),
    )


def fewest_agents(load: Floats, suffice: Callable[[Ints, Ints], NDArray[np.bool_]]) -> Ints:
    """Return the fewest agents for each queue. `suffice(agents, queues)` tests some of them."""
    queues = np.argsort(load, kind="stable")
    guess = np.ceil(load)
    if len(sample := queues[::_SAMPLE_STEP]) > _SAMPLE_STEP:  # like loads need like reserves
        reserve = _bisect(guess[sample].astype(np.int64), sample, suffice) - load[sample]
        smooth = np.convolve(np.pad(reserve, 4, "edge"), np.ones(9) / 9, "valid")
        guess = np.maximum(np.rint(load + np.interp(load, load[sample], smooth)), 1)
    return _bisect(guess.astype(np.int64), np.arange(len(load)), suffice)


def _bisect(guess: Ints, queues: Ints, suffice: Callable[[Ints, Ints], NDArray[np.bool_]]) -> Ints:
    """Step away from each guess in doubling steps until the answer is enclosed, then halve."""
    too_few, enough = np.zeros_like(guess), np.full_like(guess, 2**62)
    left, step = np.arange(len(guess)), 1
    while len(left):
        is_enough = suffice(guess, queues[left])
        enough[left[is_enough]], too_few[left[~is_enough]] = guess[is_enough], guess[~is_enough]
        middle = (too_few[left] + enough[left]) // 2
        guess = np.clip(middle, guess - step, guess + step)
        is_open = enough[left] - too_few[left] > 1
        left, guess, step = left[is_open], guess[is_open], 2 * step
    return enough


def _log_idle(agents: Floats, load: Floats) -> Floats:
    """Return the log of the weight of all states with a free agent, over that of the last."""
    is_far = load > agents + _TAIL * np.sqrt(agents)
    logs = np.empty_like(load)
    n, a = agents[~is_far], load[~is_far]
    logs[~is_far] = a - (n - 1) * np.log(a) + gammaln(n) + np.log(gammaincc(n, a))
    n, a = agents[is_far], load[is_far]
    rest = np.zeros_like(a)
    for term in range(_TERMS, 0, -1):
        rest = term * np.maximum(n - term, 0) / (a - n + 2 * term + 1 + rest)
    logs[is_far] = np.log(a / (a - n + 1 + rest))
    return logs


def _log_lower_gamma(shape: Floats, end: Floats) -> Floats:
    """Return the log of the lower incomplete gamma function times exp(end) / end**shape."""
    is_far = (end < shape - _TAIL * np.sqrt(shape)) | (end < shape / 10)
    logs = np.empty_like(end)
    x, y = shape[~is_far], end[~is_far]
    logs[~is_far] = y - x * np.log(y) + gammaln(x) + np.log(gammainc(x, y))
    gap, y = (shape - end)[is_far], end[is_far]
    rest = np.zeros_like(y)
    for term in range(_TERMS, 0, -1):
        rest = term * y / (gap + term + rest)
    logs[is_far] = -np.log(gap + rest)
    return logs
