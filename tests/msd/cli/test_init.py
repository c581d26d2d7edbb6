import re
from dataclasses import replace

from click.testing import CliRunner

from problems.msd.cli import main
from problems.msd.formats import read


def init(folder):
    return CliRunner().invoke(main, ["init", str(folder)], catch_exceptions=False)


def test_both_files_hold_the_same_problem(tmp_path):
    assert init(tmp_path / "new").exit_code == 0
    example = read(tmp_path / "new" / "example.toml")
    workbook = read(tmp_path / "new" / "demand.xlsx", on_note=print)
    assert replace(workbook, name=example.name) == example


def test_the_commented_lines_work(tmp_path):
    init(tmp_path)
    path = tmp_path / "example.toml"
    demand = read(path).demand
    text = re.sub(r'(?m)^(days =|\[demand.ranges|"\d).*\n', "", path.read_text())
    text = re.sub(r"(?m)^# (\w+ = )", r"\1", text)
    path.write_text(text.replace('22:00/Sun"', '24:00/Sun"'))  # as no shortage is allowed
    instance = read(path, on_note=print)
    assert all(vars(instance.rules).values())
    assert all(
        value is not None for key, value in vars(instance.volumes).items() if key != "per_worker"
    )
    assert (instance.volumes.arrivals == demand).all()


def test_nothing_is_overwritten(tmp_path):
    (tmp_path / "example.toml").write_text("mine")
    result = init(tmp_path)
    assert (result.exit_code, "would be overwritten" in result.stderr) == (2, True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
