import pytest

from easylocal import InputError
from problems.rotating import Instance, Shift, read

TEXT = """\
# days, employees, shifts
3
4
2
1 2 0
1 1 1
D 360 480 2 5
N 1320 480 1 3  # nights
1 2
2 6
1 1
N D
N - D
"""
INSTANCE = Instance(
    employees=4,
    shifts=[Shift("D", [1, 2, 0], (2, 5)), Shift("N", [1, 1, 1], (1, 3))],
    work_block=(2, 6),
    off_block=(1, 2),
    forbidden=["ND", "N-D"],
)


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode(),
        TEXT.replace("\n", " \r\n\r\n").encode("utf-8-sig"),
        TEXT.replace(" ", "\t").encode("utf-16"),
        TEXT.replace(" ", ";").replace("-", "\N{EN DASH}").encode(),
    ],
)
def test_every_spelling_gives_the_same_instance(tmp_path, content):
    (path := tmp_path / "rota.txt").write_bytes(content)
    assert read(path) == INSTANCE


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\n4\n", "\n0\n", "line 3: '0' stands for the number of employees"),
        ("\n4\n", "\n999999999\n", "there are 999999999 employees"),
        ("1 2 0", "1 2", "line 5: '1 2' is 2 value.*Give 3, for the requirements of shift 1"),
        ("1 2 0", "1 -2 0", "line 5: '-2' stands for the requirements"),
        ("1 2 0", "1 4 0", "day 2 requires 5 employees, but there are 4"),
        ("480 2 5", "480 5 2", "line 7: blocks of shift D last 5 to 2 days"),
        ("D 360", "- 360", "line 7: a shift is named '-'"),
        ("N 1320", "D 1320", "line 8: two shifts are named 'D'"),
        ("2 6", "0 0", "line 10: blocks of work last 0 to 0 days"),
        ("N D", "N X", "line 12: a forbidden sequence holds 'X'"),
        ("N D", "N", "line 12: .* is too short"),
        ("N - D\n", "", "ends too early"),
        ("N - D\n", "N - D\nD N\n", "line 14: 'D N' follows the 2 forbidden sequences"),
    ],
)
def test_a_bad_file_is_named_with_its_fault(tmp_path, old, new, message):
    (path := tmp_path / "rota.txt").write_text(TEXT.replace(old, new))
    with pytest.raises(InputError, match=rf"rota\.txt.*{message}"):
        read(path)
