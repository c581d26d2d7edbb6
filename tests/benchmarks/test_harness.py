import os
from functools import partial

import pytest

from benchmarks.harness import Bench, run_python
from benchmarks.shift_design import TABLE_1, job, read, scored
from easylocal.experiments import Job, Measurement


def test_each_solver_has_a_process_and_finished_jobs_are_kept(tmp_path):
    def whereabouts():
        return Measurement(cost=os.getpid())

    bench = Bench(tmp_path, tmp_path, quick=True)
    jobs = [Job("x", solver, seed, whereabouts) for seed in range(2) for solver in "ab"]
    records = bench.run(jobs)
    first, second, *rest = (record.cost for record in records)
    assert len({first, second, os.getpid()}) == 3
    assert rest == [first, second]
    assert bench.run(jobs) == records


def test_a_failure_is_not_passed_off_as_a_measurement(tmp_path):
    with pytest.raises(ChildProcessError, match="a on x: ZeroDivisionError"):
        Bench(tmp_path, tmp_path, quick=True).run([Job("x", "a", 0, lambda: 1 / 0)])
    with pytest.raises(ChildProcessError, match="no luck"):
        run_python(["-c", "raise SystemExit('no luck')"])


def test_a_plan_must_cost_what_is_claimed():
    found = job(
        "table 1", partial(read, TABLE_1), "tabu", max_evaluations=50, backend="python"
    ).work()
    plan = {"format_version": 1, "shifts": found.extras["shifts"]}
    assert scored(found, read(TABLE_1), plan).cost == found.cost == found.trace[-1][1]
    with pytest.raises(ValueError, match="the plan claims 1140"):
        scored(Measurement(cost=1140), read(TABLE_1), plan)
