"""The same week, in every shape, is the same demand."""

import pytest

from tests.msd.formats.files import WEEK, by_day, load, save
from tests.msd.formats.tables.shapes import SHAPES, SPELLINGS


@pytest.mark.parametrize("shape", SHAPES | SPELLINGS)
def test_every_shape_reads_the_same(tmp_path, shape):
    instance, _ = load(save(tmp_path, (SHAPES | SPELLINGS)[shape]))
    assert (instance.slot_minutes, by_day(instance)) == (60, WEEK.tolist())
