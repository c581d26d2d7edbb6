"""The bounds of `msd solve --prove --time-limit 10` on the large instances, as whole commands."""

import json
from functools import partial
from pathlib import Path

from benchmarks.harness import Bench
from benchmarks.shift_design import best_known, files, read, run_msd, scored, warm_up
from easylocal.experiments import Job, Measurement
from easylocal.experiments.tables import markdown


def run(bench: Bench) -> str:
    warm_up()
    limit, references = bench.seconds(10), best_known(bench)
    jobs = [
        Job(name, "prove", 0, partial(_prove, bench.data / "msd" / name, limit), {"limit": limit})
        for name in files(bench, "large")
    ]
    rows = []
    for record in bench.run(jobs):
        proof, best = record.extras["proof"], references[record.instance]
        least = "-" if proof["least_deviation"] is None else f"{proof['least_deviation']:.0f}"
        bound = proof["lower_bound"]
        rows.append([record.instance, least, bound, best, f"{bound / best:.0%}"])
    return markdown(["Instance", "Least deviation", "Bound", "Best known", "Bound / best"], rows)


def _prove(path: Path, limit: float) -> Measurement:
    answer = json.loads(run_msd("solve", path, "--prove", "--time-limit", limit, "--json").stdout)
    found = Measurement(cost=answer["cost"], extras={"proof": answer["proof"]})
    return scored(found, read(path), answer)
