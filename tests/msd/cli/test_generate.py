import pytest

from problems.msd import read
from problems.msd.generate import generate
from tests.msd.cli.running import msd, refusal

pytestmark = pytest.mark.usefixtures("folder")

FLAGS = "--shifts 6 --slot-minutes 15 --days 14 --noise 0.1 --seed 5"


@pytest.mark.parametrize("name", ["made.toml", "made.txt"])
def test_the_file_holds_the_generated_instance(name):
    msd(f"generate {FLAGS} -o {name}")
    instance, _ = generate(6, 15, 14, 0.1, 5)
    assert read(name).demand.tolist() == instance.demand.tolist()
    assert read(name).weights == instance.weights


def test_without_a_file_the_instance_goes_to_stdout(folder):
    result = msd("generate --shifts 3 --slot-minutes 60")
    (folder / "made.toml").write_text(result.stdout)
    assert read("made.toml") == generate(3, 60)[0]
    assert result.stderr == "The planted plan has 3 shifts and costs 180.\n"


@pytest.mark.parametrize("flags", ["--shifts 0", "--slot-minutes 7", "--noise 2", "-o made.csv"])
def test_bad_values_are_named(flags):
    assert flags.split()[1] in refusal(f"generate {flags}")
