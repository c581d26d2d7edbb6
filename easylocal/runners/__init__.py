"""Runners: the loops that walk from state to state, a file each."""

from easylocal.runners.first_descent import FirstDescent
from easylocal.runners.great_deluge import GreatDeluge
from easylocal.runners.hill_climbing import HillClimbing
from easylocal.runners.late_acceptance import LateAcceptance
from easylocal.runners.random_kicker import RandomKicker
from easylocal.runners.runner import Runner
from easylocal.runners.scanning_kickers import BestKicker, FirstKicker
from easylocal.runners.simulated_annealing import SimulatedAnnealing
from easylocal.runners.standalone import run_alone
from easylocal.runners.steepest_descent import SteepestDescent
from easylocal.runners.tabu_search import TabuSearch

__all__ = [
    "BestKicker",
    "FirstDescent",
    "FirstKicker",
    "GreatDeluge",
    "HillClimbing",
    "LateAcceptance",
    "RandomKicker",
    "Runner",
    "SimulatedAnnealing",
    "SteepestDescent",
    "TabuSearch",
    "run_alone",
]
