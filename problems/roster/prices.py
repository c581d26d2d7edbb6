"""A price for each day and shift, by which an augmented Lagrangian smooths the cost of cover."""

import math

import numpy as np

from easylocal import stored
from problems.roster.state import Roster
from problems.roster.tables import Tables
from problems.roster.window import GAP, Window

__all__ = ["CoverPrices"]

_STEP = 0.3  # of the stiffness, by which each missing person raises a price
_DRAWS = 4096
# Looking Gumbel noise up is many times as fast as drawing it.
_NOISE = np.random.default_rng(0).gumbel(size=_DRAWS + 256)
_NOISE.flags.writeable = False


@stored("roster.CoverPrices", "price")
class CoverPrices:
    """One more person costs `stiffness * (2 * spare + 1) - price`, within the true weights.

    With a high stiffness that is the true cost, under which nobody ever leaves a needed duty. With
    a low one people come and go, and the prices, which approach the duals of the linear program,
    say where they should.
    """

    def __init__(self, tables: Tables) -> None:
        self.price = np.zeros((tables.days, tables.shifts))

    def update(self, tables: Tables, state: Roster, stiffness: float) -> None:
        """Raise the price where people are missing, and lower it where they are spare."""
        for day in range(tables.days):
            for shift in range(1, tables.shifts):
                missing = tables.needed[day, shift] - state.present[day, shift]
                price = self.price[day, shift] + _STEP * stiffness * missing
                self.price[day, shift] = min(
                    max(price, -tables.over[day, shift]), tables.under[day, shift]
                )

    def fill(
        self,
        window: Window,
        state: Roster,
        stiffness: float,
        temperature: float,
        rng: np.random.Generator,
    ) -> None:
        """Give each shift in a window its smoothed cost, with noise of the size `temperature`."""
        tables, person = window.tables, window.person
        for step in range(window.steps):
            day = int(window.day[step])
            if day == GAP:
                continue
            own, draw = state.rows[person, day], int(rng.integers(_DRAWS))
            for shift in range(tables.shifts):
                spare = state.present[day, shift] - int(shift == own) - tables.needed[day, shift]
                cost = stiffness * (2 * spare + 1) - self.price[day, shift]
                cost = min(max(cost, -tables.under[day, shift]), tables.over[day, shift])
                cost += tables.requests[person, day, shift] - temperature * _NOISE[draw + shift]
                window.costs[step, shift] = cost if tables.allowed[person, day, shift] else math.inf
