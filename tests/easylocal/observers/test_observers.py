import io
import logging
import subprocess
import sys
from types import SimpleNamespace

import pytest
from matplotlib.figure import Figure

from easylocal import (
    Cost,
    FirstDescent,
    HillClimbing,
    LoggingObserver,
    Progress,
    ProgressDisplay,
    TokenRing,
    Trace,
)
from easylocal.search.budget import Budget
from tests.easylocal.tour import salesman


def solve(*observers):
    manager, reversals, swaps = salesman()
    runners = [FirstDescent(reversals, name="[bold]$_$"), HillClimbing(swaps, max_idle=50)]
    return TokenRing(manager, runners).solve(
        backend="python", observers=observers, max_evaluations=10_000
    )


def progress(seconds, cost):
    return Progress(
        seconds=seconds,
        evaluations=500,
        cost=cost,
        violations=2,
        current=Cost(2, cost),
        runner="[bold]",
        budget=Budget(time_limit=10),
    )


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_a_pipe_gets_one_line_about_compiling_and_rich_stays_unloaded():
    script = (
        "import sys, easylocal; display = easylocal.ProgressDisplay(); display.on_start(); "
        "display.on_compile(); display.on_compile(); display.on_finish(None); "
        "print('rich' in sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert done.stdout == "False\n"
    assert done.stderr.count("\n") == 1
    assert "once" in done.stderr


def test_a_pipe_gets_no_progress(capsys):
    solve(ProgressDisplay())
    assert capsys.readouterr() == ("", "")


def test_a_terminal_gets_a_live_line_and_its_cursor_back(monkeypatch, capsys):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "100")
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    display = ProgressDisplay("north")
    display.on_start()
    display.on_progress(progress(2.0, 1140.0))
    display.on_finish(None)
    shown = terminal.getvalue()
    assert "north: cost 1140, violations 2  2.0 s  250 moves/s  [bold]" in shown
    assert shown.rindex("\x1b[?25h") > shown.rindex("\x1b[?25l")
    assert sys.stderr is terminal
    assert capsys.readouterr().out == ""


def test_a_notebook_gets_one_output_that_ends_with_the_result(monkeypatch):
    frames = []

    def display(frame, display_id):
        return SimpleNamespace(update=frames.append)

    shell = SimpleNamespace(kernel=object())
    ipython = SimpleNamespace(get_ipython=lambda: shell, display=SimpleNamespace(display=display))
    monkeypatch.setitem(sys.modules, "IPython", ipython)
    result = solve(ProgressDisplay())
    assert len(frames) >= 2
    assert f"cost {result.cost}" in frames[-1]._repr_mimebundle_((), ())["text/html"]


def test_the_log_has_each_new_best_and_the_end(caplog):
    with caplog.at_level(logging.INFO, "easylocal"):
        result = solve(LoggingObserver())
    costs = [record.progress.cost for record in caplog.records if hasattr(record, "progress")]
    assert costs == sorted(set(costs), reverse=True)
    assert costs[0] > costs[-1] == result.cost
    assert caplog.messages[-1].startswith("search stopped (idle)")


def test_the_log_shows_life_at_intervals(caplog):
    observer = LoggingObserver(level=logging.WARNING, interval=5)
    for seconds in range(12):
        observer.on_progress(progress(seconds, 7))
    assert [record.progress.seconds for record in caplog.records] == [0, 5, 10]


def test_a_trace_holds_the_latest_search_and_plots_it_by_runner():
    trace = Trace()
    solve(trace)
    result = solve(trace)
    assert [row["runner"] for row in trace.rows()].count("start") == 1
    axes = trace.plot(Figure().subplots())
    axes.figure.savefig(io.BytesIO(), format="svg")
    best, *runners = axes.lines
    assert best.get_ydata()[-1] == result.cost
    assert [line.get_label() for line in runners][::2] == ["start", "HillClimbing(Swaps)"]


@pytest.mark.parametrize(("improving", "least", "most"), [(True, 20_000, 20_000), (False, 2, 5000)])
def test_a_trace_thins_all_but_new_bests(improving, least, most):
    trace = Trace()
    for tick in range(20_000):
        trace.on_progress(progress(tick / 1000, -tick * improving))
    assert least <= len(trace.records) <= most
