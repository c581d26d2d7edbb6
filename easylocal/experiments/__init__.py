"""Many runs, stored as they arrive, resumed after any interruption, and summed up."""

from easylocal.experiments.comparison import Comparison
from easylocal.experiments.dispatch import run_jobs
from easylocal.experiments.experiment import Experiment, load_experiment
from easylocal.experiments.record import Job, Measurement, Record
from easylocal.experiments.results import Results, SolverSummary

__all__ = [
    "Comparison",
    "Experiment",
    "Job",
    "Measurement",
    "Record",
    "Results",
    "SolverSummary",
    "load_experiment",
    "run_jobs",
]
