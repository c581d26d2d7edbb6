"""Runners: the loops that walk from state to state, a file each."""

from easylocal.runners.hill_climbing import HillClimbing
from easylocal.runners.runner import Runner
from easylocal.runners.simulated_annealing import SimulatedAnnealing
from easylocal.runners.steepest_descent import SteepestDescent
from easylocal.runners.tabu_search import TabuSearch

__all__ = ["HillClimbing", "Runner", "SimulatedAnnealing", "SteepestDescent", "TabuSearch"]
