"""Machine code gives what Python gives, raises what Python raises, or declines with a reason."""

import numpy as np
import pytest

from tests.easylocal.differential.comparison import check, snapshot
from tests.easylocal.differential.generator import generate

BATCH = 15


@pytest.mark.parametrize("first", range(0, 3 * BATCH, BATCH))
def test_random_functions_do_what_python_does(first):
    report = check([generate(seed) for seed in range(first, first + BATCH)])
    assert not report.findings, "\n".join(report.findings)
    assert report.counts["functions that returned"] > BATCH / 2, report.causes


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (1, 1.0),
        (1, True),
        (0.0, -0.0),
        (0.5, np.float32(0.5)),
        ([1], (1,)),
        ([[]] * 2, [[], []]),
        (set(range(0, 9, 8)), set(range(8, -1, -8))),
        ({1: 0, 2: 0}, {2: 0, 1: 0}),
        (np.zeros(2, np.int8), np.zeros(2, np.int64)),
    ],
)
def test_the_comparison_tells_apart_what_is_nearly_alike(one, other):
    assert snapshot(one, {}) != snapshot(other, {})
