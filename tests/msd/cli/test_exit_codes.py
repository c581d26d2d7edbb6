"""Whatever goes wrong gives one message and its exit code, and costs no result."""

import errno
import json
import os
import shlex
import shutil
import signal
import subprocess

import pytest

from easylocal import CostError, ProgressDisplay
from problems.msd import solvers
from problems.msd.cli import proving
from problems.msd.exact import proof
from problems.msd.report import Report
from tests.msd.cli.running import PROCESS, msd, refusal

pytestmark = pytest.mark.usefixtures("folder")

SOLVE = "solve week.toml --backend python --max-evaluations 20"


def raising(error):
    def fail(*arguments, **options):
        raise error

    return fail


@pytest.mark.parametrize(
    ("error", "words"),
    [
        (MemoryError(), "not enough memory"),
        (OSError(errno.ENOSPC, "No space left on device"), "No space left"),
        (BrokenPipeError(errno.EPIPE, "Broken pipe"), "Broken pipe"),
        (EOFError(), "EOFError"),
        (CostError("the deltas are wrong"), "the deltas are wrong"),
        (KeyError("shift"), "KeyError in "),
    ],
)
def test_any_error_is_one_line_and_exit_2(error, words, monkeypatch):
    monkeypatch.setattr(solvers, "solve", raising(error))
    (line,) = refusal(SOLVE).splitlines()
    assert words in line


def test_the_traceback_can_be_asked_for(monkeypatch):
    monkeypatch.setattr(solvers, "solve", raising(KeyError("shift")))
    monkeypatch.setenv("EASYLOCAL_TRACEBACK", "1")
    assert "Traceback" in msd(SOLVE, exit_code=2).stderr


def test_weights_that_make_costs_round_are_named(monkeypatch):
    monkeypatch.setattr(solvers, "solve", raising(CostError("the deltas are wrong")))
    message = refusal(f"{SOLVE} --weights shortage=1e12")
    assert "the weights shortage=1000000000000" in message


def run_with(stream, fault, line):
    """Run `msd` with one stream that fails, and return its exit code and what the other got."""
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe, open("/dev/full", "wb") as full:  # noqa: PTH123
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        done = subprocess.run(
            [*PROCESS, *shlex.split(line)],
            **streams | {stream: pipe if fault == "pipe" else full},
            preexec_fn=lambda: fault == "closed" and os.close(1 if stream == "stdout" else 2),
            text=True,
        )
    return done.returncode, done.stderr if stream == "stdout" else done.stdout


needs_full_device = pytest.mark.skipif(not os.access("/dev/full", os.W_OK), reason="no /dev/full")


@needs_full_device
@pytest.mark.parametrize("fault", ["pipe", "full", "closed"])
@pytest.mark.parametrize("line", ["--help", "show week.toml", "show week.toml --json"])
def test_a_failing_stdout_is_one_line_and_exit_2(fault, line):
    code, err = run_with("stdout", fault, line)
    assert (code, err.count("\n")) == (2, 1)
    assert err.startswith("Error: standard output cannot be written")


@needs_full_device
@pytest.mark.parametrize("fault", ["pipe", "full", "closed"])
@pytest.mark.parametrize(("stream", "exit_code"), [("stdout", 2), ("stderr", 0)])
def test_a_failing_stream_costs_no_file(fault, stream, exit_code, folder):
    shutil.copy("week.toml", "next.toml")
    assert run_with(stream, fault, f"{SOLVE} next.toml --workers 2 -o plan.json")[0] == exit_code
    assert len(list(folder.glob("plan-*.json"))) == 2


def test_a_failing_output_costs_no_other_and_no_later_file(folder, monkeypatch):
    shutil.copy("week.toml", "next.toml")
    monkeypatch.setattr(Report, "html", raising(MemoryError()))
    result = msd(f"{SOLVE} next.toml --json -o plan.html -o plan.json", exit_code=2)
    assert len(result.stdout.splitlines()) == len(list(folder.glob("plan-*.json"))) == 2
    assert result.stderr.count("Error:") == 1
    assert "plan-next.html: cannot be written: there is not enough memory" in result.stderr


def test_a_failing_proof_costs_no_plan(monkeypatch):
    monkeypatch.setattr(proving, "prove", raising(MemoryError()))
    result = msd(f"{SOLVE} --prove --json")
    assert json.loads(result.stdout)["shifts"]
    assert "no proof: there is not enough memory" in result.stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("stage", ["search", "proof", "output"])
def test_an_interrupt_at_any_stage_writes_the_plan_and_exits_130(
    number, stage, folder, monkeypatch
):
    def interrupt(*arguments):
        signal.raise_signal(number)
        return "page"

    def interrupt_search(self, progress):
        if progress.evaluations and not interrupted:
            interrupted.append(True)
            interrupt()

    def interrupt_highs(*arguments):
        yield interrupt()

    interrupted = []
    if stage == "search":
        monkeypatch.setattr(ProgressDisplay, "on_progress", interrupt_search)
    elif stage == "proof":
        monkeypatch.setattr(proof, "watch_highs", interrupt_highs)
    else:
        monkeypatch.setattr(Report, "html", interrupt)
    shutil.copy("week.toml", "next.toml")
    line = "solve week.toml next.toml --backend python -o plan.html -o plan.json --json"
    flags = {
        "search": "",
        "proof": "--prove --max-evaluations 20",
        "output": "--max-evaluations 20",
    }
    result = msd(f"{line} {flags[stage]}", exit_code=130)
    written = json.loads((folder / "plan-week.json").read_text())
    assert written["shifts"] == json.loads(result.stdout)["shifts"]
    assert "Not solved: next.toml." in result.stderr
    assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL


def test_the_command_that_init_suggests_replaces_no_file(folder):
    (folder / "plan.html").touch()
    assert msd("init").stdout.endswith("msd solve demand.xlsx -o plan-2.html\n")
