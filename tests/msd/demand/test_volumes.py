import pickle
from dataclasses import replace

import numpy as np
import pytest

from easylocal import InputError
from problems.msd import Instance, Outcome, Plan, StaffedShift, Volumes, read, write_instance


@pytest.mark.parametrize(
    ("volume", "settings", "needed"),
    [
        (100, {"handle_time": "3m"}, 14),
        (100, {"handle_time": 180, "service_level": "79%/20s"}, 13),
        (100, {"handle_time": "3:00", "patience": "5m"}, 13),
        (100, {"handle_time": "3m", "max_occupancy": "50%"}, 20),
        (170, {"handle_time": "3m", "service_level": "10/20", "max_occupancy": 0.85}, 20),
        (100, {"handle_time": "3m", "shrinkage": "30%"}, 20),  # 14 / 0.7 is above 20 in floats
        (1000, {"handle_time": "3m", "patience": "10s", "service_level": "70/20"}, 71),
        (9, {"per_worker": 4}, 3),
        (12, {"per_worker": "12/h"}, 2),
        (2.1, {"per_worker": 0.7}, 3),
        (0.001, {"handle_time": "1s", "patience": 60}, 1),
    ],
)
def test_the_workers_that_a_volume_needs(volume, settings, needed):
    assert Volumes([volume, 0], 30, **settings).staff_needed().tolist() == [needed, 0]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({}, "Give --handle-time 3m"),
        ({"handle_time": "180"}, "Give it a unit"),
        ({"handle_time": [np.nan, np.nan]}, "handle time on day 1 at 00:30 is nan"),
        ({"handle_time": [1, 2, 3]}, "3 handle times for 2 slots"),
        ({"handle_time": "3m", "per_worker": 4}, "work with no queue"),
        ({"handle_time": "3m", "service_level": "100/20"}, "between 0% and 100%"),
        ({"handle_time": "3m", "service_level": "80"}, "like 80/20"),
        ({"per_worker": 4, "shrinkage": "100%"}, "at most 99%"),
        ({"per_worker": "1,200/h"}, "Write 4"),
        ({"per_worker": 1e-6}, "past the limit"),
    ],
)
def test_wrong_settings_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        Volumes([0, 100], 30, **settings)


def test_finer_slots_need_the_same_workers():
    for settings in ({"handle_time": "3m"}, {"per_worker": 4}, {"per_worker": "12/h"}):
        volumes = Volumes(np.arange(24) * 9, 60, **settings)
        instance = Instance(volumes, 15, ["A=00:00/24h"])
        assert instance.demand.tolist() == np.repeat(volumes.staff_needed(), 4).tolist()
        assert instance.volumes.staff_needed().tolist() == instance.demand.tolist()


def test_the_service_is_that_of_the_workers_present():
    calls = [100] * 24 + [300] * 12 + [0] * 12
    instance = Instance(Volumes(calls, 30, "3m", shrinkage="30%"), 30, ["A=00:00/24h"])
    outcome = Outcome(instance, Plan([StaffedShift("A", 0, 1440, [21])]))
    service = outcome.service
    assert service.agents.tolist() == [14] * 48
    assert service.levels[[0, 24, 36]] == pytest.approx([0.88835, 0, np.nan], abs=1e-5, nan_ok=True)
    assert service.level() == pytest.approx(0.88835 * 0.4, abs=1e-5)
    assert service.occupancy() == pytest.approx((24 * 10 / 14 + 12) / 48)
    assert outcome.to_dict()["service"]["slots_below_target"] == 12
    assert outcome.to_dict()["service"]["by_slot"]["service_level"][-1] is None


@pytest.mark.parametrize(
    "settings",
    [
        {"handle_time": np.linspace(100, 300, 48), "patience": "90s", "service_level": "92.5/15"},
        {"per_worker": "7.5/h", "shrinkage": "12.5%", "max_occupancy": "90%"},
    ],
)
def test_an_instance_keeps_its_volumes(tmp_path, settings):
    instance = Instance(Volumes(np.arange(48) / 3, 30, **settings), 30, ["A=00:00/8h"], name="a")
    write_instance(instance, tmp_path / "a.toml")
    assert (tmp_path / "a.toml").read_text().startswith("format_version = 2")
    assert read(tmp_path / "a.toml") == instance == pickle.loads(pickle.dumps(instance))
    with pytest.raises(InputError, match="not what its volumes need"):
        write_instance(replace(instance, demand=instance.demand + 1), tmp_path / "a.toml")
    with pytest.raises(InputError, match="cannot hold volumes"):
        write_instance(instance, tmp_path / "a.txt")
