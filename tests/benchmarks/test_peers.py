import json
import math
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

from problems.msd.formats import write_instance
from problems.msd.generate import generate
from problems.msd.model.objective import score
from tests.msd.brute_force import brute_force, tiny_instance

PEERS = [
    "highs",
    pytest.param("cp_sat", marks=pytest.mark.skipif(not find_spec("ortools"), reason="no ortools")),
]


def run(peer, instance, folder, *options):
    write_instance(instance, path := folder / "instance.toml")
    command = [sys.executable, "-m", "benchmarks.peers", peer, path, "--time-limit", "60", *options]
    return json.loads(subprocess.check_output(command, cwd=Path(__file__).parents[2]))


@pytest.mark.parametrize("peer", PEERS)
def test_a_peer_reaches_the_optimum_and_traces_its_way(peer, tmp_path):
    instance = tiny_instance(1, ["required"])
    answer = run(peer, instance, tmp_path)
    seconds, costs = zip(*answer["trace"], strict=True)
    assert answer["cost"] == costs[-1] == brute_force(instance)[1]
    assert list(seconds) == sorted(seconds)
    assert list(costs) == sorted(set(costs), reverse=True)


@pytest.mark.parametrize("peer", PEERS)
def test_a_peer_stops_at_the_target(peer, tmp_path):
    instance, planted = generate(12, 30)
    target = int(instance.demand.sum()) * 60 - 1  # any plan that beats having no shift
    *earlier, last = (c for _, c in run(peer, instance, tmp_path, "--target", str(target))["trace"])
    assert score(instance, planted).cost < last <= target < min(earlier, default=math.inf)
