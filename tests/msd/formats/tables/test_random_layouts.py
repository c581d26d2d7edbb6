"""A known demand in a random layout is read as that demand or refused, never as anything else."""

from tests.msd.formats.tables.random_layouts import outcome


def test_no_layout_is_misread(tmp_path):
    outcomes = [outcome(seed, tmp_path) for seed in range(500)]
    assert [seed for seed, found in enumerate(outcomes) if found == "misread"] == []
    assert outcomes.count("read") > 400
