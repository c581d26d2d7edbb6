import json
import os
import signal
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
from click.testing import CliRunner

from easylocal import Experiment, HillClimbing, InputError, TokenRing, load_experiment
from easylocal.cli import main
from easylocal.experiments import Job, Measurement, run_jobs
from tests.easylocal.parallel.support import PATIENCE, group_of, running, wait_until, write_script
from tests.easylocal.tour import Reversals, Salesman, distances

PLUG_IN = """
import os, time

def load(path):
    return [Salesman(distances(int(size))) for size in path.read_text().split()]

def neighborhoods(manager):
    while manager.size == 13 and os.path.exists("hold"):
        time.sleep(0.02)
    return {"reverse": Reversals(manager, [ReverseLength(manager.components[0])])}

ring = {"type": "token_ring", "runners": [{"type": "hill_climbing", "neighborhood": "reverse"}]}
problem = Problem(load=load, neighborhoods=neighborhoods, solvers={"ring": ring})
"""
HEAD = 'problem = "my-tours.py"\nmax_evaluations = 150\nbackend = "python"\n'
GRID = """
instances = ["data/*.txt"]
seeds = 2
references = "best.csv"

[solvers]
ring = "ring"
tabu = { type = "tabu_search", neighborhood = "reverse" }

[grids.ring]
runners.1.max_idle = [1, 500]
"""


@pytest.fixture
def write(tmp_path):
    """Give a function that writes an experiment file beside a plug-in and its data."""
    write_script(tmp_path, PLUG_IN, "my-tours.py")
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "one.txt").write_text("10")
    (tmp_path / "data" / "two.txt").write_text("11 12")
    (tmp_path / "best.csv").write_text("file,best\none.txt,5000\ndata/two.txt#2,1\n")

    def write(text):
        (tmp_path / "study.toml").write_text(HEAD + text)
        return tmp_path / "study.toml"

    return write


def facts(results):
    return [(r.instance, r.solver, r.seed, r.cost, r.evaluations, r.error) for r in results.records]


def made_by(experiment, folder, **options):
    made = []
    experiment.run(folder, on_record=lambda record, *_: made.append(record), **options)
    return made


def test_a_file_names_every_combination(write, tmp_path):
    results = load_experiment(write(GRID)).run(tmp_path / "out")
    idle = [f"ring(runners.1.max_idle={value})" for value in (1, 500)]
    assert [fact[:3] for fact in facts(results)] == [
        (instance, solver, seed)
        for seed in (0, 1)
        for instance in ("data/one.txt", "data/two.txt#1", "data/two.txt#2")
        for solver in (*idle, "tabu")
    ]
    assert all(record.evaluations < 150 for record in results.of(idle[0]))
    assert all(record.evaluations == 150 for record in results.of(idle[1]))
    assert (results.references["data/one.txt"], results.references["data/two.txt#2"]) == (5000, 1)
    record = results.records[0]
    assert record.settings["solver"]["runners"][0]["max_idle"] == 1
    assert {"python", "easylocal", "numba", "numpy"} <= record.versions.keys()
    assert record.trace[-1][1] == record.cost


def test_processes_and_threads_give_the_records_of_a_plain_run(write, tmp_path):
    experiment = load_experiment(write(GRID))
    plain = facts(experiment.run(tmp_path / "plain"))
    assert facts(experiment.run(tmp_path / "processes", workers=2)) == plain
    with ThreadPoolExecutor(2) as executor:
        assert facts(experiment.run(tmp_path / "threads", executor=executor)) == plain


def test_the_python_form_takes_managers_and_functions(tmp_path):
    def climber(manager, max_idle):
        return TokenRing(manager, [HillClimbing(Reversals(manager), max_idle=max_idle)])

    manager = Salesman(distances(10))
    options = {"solvers": [climber], "grids": {"climber": {"max_idle": [9]}}, "backend": "python"}
    experiment = Experiment(instances={"ten": manager}, seeds=[7], **options)
    alone = climber(manager, 9).solve(seed=7, backend="python")
    expected = ("ten", "climber(max_idle=9)", 7, alone.cost, alone.evaluations, None)
    assert facts(experiment.run(tmp_path)) == [expected]
    other = Experiment(instances={"ten": Salesman(distances(10, 1))}, seeds=[7], **options)
    assert (len(made_by(experiment, tmp_path)), len(made_by(other, tmp_path))) == (0, 1)


def test_only_runs_whose_settings_changed_are_made_again(write, tmp_path):
    def made(text):
        return len(made_by(load_experiment(write(text)), tmp_path / "out"))

    assert (made(GRID), made(GRID)) == (18, 0)
    assert made(GRID.replace("seeds = 2", "seeds = 3")) == 9
    assert made(GRID.replace('"reverse" }', '"reverse", max_idle = 3 }')) == 6
    (tmp_path / "data" / "one.txt").write_text("9")
    assert made(GRID) == 6
    assert made("time_limit = 100\n" + GRID) == 18


def test_a_reference_is_a_target_only_on_request(write, tmp_path):
    text = 'instances = "data/one.txt"\nreferences = "best.csv"\n'
    for stops, reason in (("false", "max_evaluations"), ("true", "target")):
        results = load_experiment(write(f"{text}stop_at_reference = {stops}")).run(tmp_path / "out")
        assert results.records[0].stop_reason == reason


def test_the_command_records_a_broken_instance_and_runs_the_rest(write, tmp_path):
    (tmp_path / "data" / "broken.txt").write_text("ten")
    file = str(write(GRID))
    done = CliRunner().invoke(main, ["experiment", file])
    assert done.exit_code == 1
    assert "tabu on data/broken.txt, seed 1: InputError" in done.stdout
    out = tmp_path / "study-results"
    assert (out / "summary.md").read_text() == done.stdout
    assert len((out / "runs.csv").read_text().splitlines()) == 1 + 24
    assert (out / "time_to_target.png").read_bytes().startswith(b"\x89PNG")
    again = CliRunner().invoke(main, ["experiment", file, "--summary"])
    assert (again.stdout, "24 of 24 runs" in again.stderr) == (done.stdout, True)


def test_a_crash_fails_one_run_which_is_retried_on_request(tmp_path):
    def jobs(second):
        works = [partial(Measurement, cost=1), second, lambda: 1 / 0, partial(Measurement, cost=4)]
        return [Job("x", "y", seed, work) for seed, work in enumerate(works)]

    records = run_jobs(jobs(partial(os._exit, 1)), tmp_path, workers=2)
    assert [record.cost for record in records] == [1, None, None, 4]
    assert "TerminatedWorkerError" in records[1].error
    assert records[2].error == "ZeroDivisionError: division by zero"
    mended = jobs(partial(Measurement, cost=2))
    assert run_jobs(mended, tmp_path) == records
    assert run_jobs(mended, tmp_path, retry_failed=True)[1].cost == 2


def test_a_run_that_ctrl_c_cut_short_is_not_stored(tmp_path):
    class Interrupted(TokenRing):
        def improve(self, search, start):
            signal.raise_signal(signal.SIGINT)
            return start

    solvers = {"cut": lambda manager: Interrupted(manager, [])}
    experiment = Experiment(instances={"ten": Salesman(distances(10))}, solvers=solvers)
    with pytest.raises(KeyboardInterrupt):
        experiment.run(tmp_path)
    assert experiment.results(tmp_path).records == ()


@pytest.mark.parametrize("how", ["ctrl-c", "kill"])
def test_an_interrupted_command_resumes_and_leaves_no_process(how, write, tmp_path):
    (tmp_path / "data" / "two.txt").write_text("11 12 13 14")
    (tmp_path / "hold").touch()  # both workers end up waiting on the instance of 13 cities
    file, runs = write('instances = "data/two.txt"\nseeds = 3'), tmp_path / "study-results" / "runs"
    with running(
        "-m", "easylocal.cli", "experiment", file, "--workers", 2, cwd=tmp_path
    ) as process:
        wait_until(lambda: len(list(runs.glob("*.json"))) == 5)
        if how == "kill":
            process.kill()
        else:
            os.killpg(process.pid, signal.SIGINT)
            _, err = process.communicate(timeout=PATIENCE)
            assert (process.returncode, "resumes" in err, "Traceback" in err) == (130, True, False)
        wait_until(lambda: not group_of(process))
    finished = {path: path.read_bytes() for path in runs.iterdir()}
    assert len(made_by(load_experiment(file), runs.parent)) == 12 - 5
    assert finished == {path: path.read_bytes() for path in finished}


def test_a_stored_record_stays_readable_and_a_newer_one_is_refused(tmp_path):
    job = Job("week.txt", "tabu", 3, partial(Measurement, cost=9), {"time_limit": 1})
    file = tmp_path / "runs" / "week_txt-tabu-3-bb18f860f729ffa46f30.json"
    file.parent.mkdir()
    stored = {"format_version": 1, "instance": "week.txt", "solver": "tabu", "seed": 3}
    stored |= {"cost": 480, "trace": [[0.5, 480]], "seconds": 1.0}
    file.write_text(json.dumps(stored))
    assert run_jobs([job], tmp_path)[0].seconds_to(480) == 0.5
    file.write_text(json.dumps(stored | {"format_version": 2}))
    with pytest.raises(InputError, match="format_version is 2"):
        run_jobs([job], tmp_path)
    file.write_text(json.dumps(stored)[:20])
    with pytest.warns(UserWarning, match="is damaged"):
        assert run_jobs([job], tmp_path)[0].cost == 9


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the key 'instances' is missing"),
        ("instances = [", "not valid TOML"),
        ("instances = []", "instances is empty"),
        ("instances = 3", "instances is 3"),
        ('instances = "dta/*.txt"', r"no file matches .*dta"),
        ('instances = "data/two.txt#9"', "no instance '9'. Choose from: 1, 2"),
        ('instances = "best.csv"', r"best\.csv"),
        ("+format_version = 2", "format_version is 2"),
        ("+seed = 2", "Did you mean 'seeds'"),
        ("+seeds = [-1]", "a seed is -1"),
        ("+seeds = 0", "seeds is 0"),
        ('+time_limit = "1 s"', "time_limit is '1 s'"),
        ('+solvers = ["rin"]', "Did you mean 'ring'"),
        ("+solvers = [{type = 'x'}]", "needs a name of its own"),
        ("+solvers.a = 1", "solver a is 1"),
        ("+solvers.a.type = 'tabu_serch'", "solver a: .*Did you mean 'tabu_search'"),
        ("+grids.defalt.x = [1]", "Did you mean 'default'"),
        ("+grids.default.max_rounds = 1", "List the values"),
        ("+grids.default.max_rounds = [1, -1]", r"default\(max_rounds=-1\): max_rounds is -1"),
        ("+grids.default.runners.2.max_idle = [1]", "there is no '2'"),
        ("+grids.default.runners.max_idle = [1]", "Put a position"),
        ("+stop_at_reference = true", "there are no references"),
        ("+references = {other = 1}", "none names an instance"),
        ('+references = {one = "low"}', "the reference of one is 'low'"),
        ('+references = "my-tours.py"', "has no cost in its second column"),
    ],
)
def test_a_bad_file_is_refused_before_anything_runs(text, message, write):
    with pytest.raises(InputError, match=rf"study\.toml: .*{message}"):
        load_experiment(write(text.replace("+", 'instances = "data/one.txt"\n')))


def test_a_folder_that_cannot_be_written_is_refused_before_any_run(write):
    file = write(GRID)
    with pytest.raises(InputError, match="cannot store results there"):
        load_experiment(file).run(file)
