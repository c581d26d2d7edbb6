import json
from pathlib import Path

from click.testing import CliRunner

from easylocal.cli import main

TABLE_1 = str(Path(__file__).parents[2] / "examples" / "table1.toml")


def run(command, options):
    arguments = [command, "msd", TABLE_1, "--backend", "python", *options.split()]
    done = CliRunner().invoke(main, arguments, catch_exceptions=False)
    assert done.exit_code == 0, done.stderr
    return done.stdout


def test_the_easylocal_command_solves_shift_design():
    record = json.loads(run("solve", "--target 1140 --max-evaluations 20000 --json"))
    assert record["cost"] == record["state"]["cost"] == 1140
    assert "22:00-06:00" in record["text"]


def test_its_neighborhoods_pass_the_move_tester():
    assert "No fault found." in run("test", "--states 6 --moves 10")
