"""`easylocal tune` on a poor solver file for tardiness, which is killed once on the way.

It tunes on 25 instances of wt100, with two seeds. The poor, the tuned and the shipped solver then
run on the other 100 with the same million evaluations, and gaps are to the listed costs. The suite
fails if the restart makes any run again that was finished before the kill.
"""

import json
import subprocess
import sys
import time
from pathlib import Path

from benchmarks.harness import ROOT, Bench, run_python
from easylocal import Experiment
from easylocal.experiments import Results
from easylocal.experiments.tables import figure, markdown
from easylocal.files import write_atomically

_EVALUATIONS = 1_000_000
_KILLED_AFTER = 60  # runs
_POOR = """type = "kicked_climbing"
neighborhood = "insert"
patience = 1
longest_kick = 500
"""
_STUDY = """problem = "tardiness"
solver = "poor.toml"
instances = {instances}
test_instances = {test_instances}
trials = {trials}
seeds = 2
max_evaluations = {evaluations}

[ranges]
patience = {{ low = 1, high = 1000, log = true }}
longest_kick = {{ low = 1, high = 1000, log = true }}
neighborhood = {{ choices = ["swap", "insert", ["swap", "insert"]] }}
"""


def run(bench: Bench) -> str:
    data, home = bench.data / "tardiness", bench.out / "tuning"
    listed = enumerate((data / "wtbest100b.txt").read_text().split(), 1)
    costs = {f"{(data / 'wt100.txt').as_posix()}#{number}": int(cost) for number, cost in listed}
    # The file has five instances in a row for each setting of its generator.
    seen = list(costs)[::5]
    unseen = bench.some(name for name in costs if name not in seen)
    study = _STUDY.format(
        instances=json.dumps(seen),
        test_instances=json.dumps(unseen),
        trials=4 if bench.quick else 40,
        evaluations=_EVALUATIONS,
    )
    home.mkdir(exist_ok=True)
    write_atomically(home / "poor.toml", _POOR)
    write_atomically(home / "study.toml", study)
    out = home / "study-results"
    command = ["-m", "easylocal.cli", "tune", str(home / "study.toml")]
    kept = _run_until_killed(command, out)
    summary = run_python(command).stdout
    if not kept.items() <= _runs(out).items():
        raise ChildProcessError("the restart lost or repeated a finished run")

    solvers = {"poor": home / "poor.toml", "tuned": out / "best.toml", "shipped": "default"}
    experiment = Experiment(
        "tardiness", instances=unseen, solvers=solvers, seeds=[2, 3], max_evaluations=_EVALUATIONS
    )
    results = Results(bench.run(experiment.jobs()), costs)
    rows = [
        [one.solver, f"{one.successes} of {one.runs}", figure(one.mean_gap, ".3%")]
        for one in map(results.summary, solvers)
    ]
    test = results.compare("tuned", "shipped")
    return "\n\n".join(
        [
            markdown(["Solver", "At the listed cost", "Mean gap"], rows),
            f"Tuned against shipped, by instance: {test.wins} wins, {test.ties} ties and "
            f"{test.losses} losses (p = {test.p_value:.2g}). All {len(kept)} runs from before the "
            "kill were kept. The command printed:",
            summary.strip(),
        ]
    )


def _run_until_killed(command: list[str], out: Path) -> dict[str, int]:
    """Send SIGKILL once some runs are stored, and return those."""
    with subprocess.Popen([sys.executable, *command], cwd=ROOT, stdout=subprocess.DEVNULL) as child:
        while len(_runs(out)) < _KILLED_AFTER and child.poll() is None:
            time.sleep(0.05)
        child.kill()
    return _runs(out)


def _runs(out: Path) -> dict[str, int]:
    return {file.name: file.stat().st_mtime_ns for file in out.glob("runs/*.json")}
