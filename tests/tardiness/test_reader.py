import numpy as np
import pytest

from easylocal import InputError
from problems.tardiness import Jobs, read


@pytest.fixture
def write(tmp_path):
    def write(content):
        path = tmp_path / "jobs.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


def columns(jobs):
    return [jobs.times.tolist(), jobs.weights.tolist(), jobs.dues.tolist()]


@pytest.mark.parametrize(
    "content",
    [
        "time,weight,due\n4,3,5\n2,1,-2\n",
        'Weights, week 12\n\nName;Due;Weight; Time\n"Lid; red";5;3;4,0\nBox;-2;1;2\n;;;\n',
        "# weights are in euros, per hour\ntime weight due\n4 3 5\n2 1 -2",
        "job\ttime\tweight\tdue\r\nred lid\t4\t3\t5\r\n\t2\t1\t-2\r\n".encode("utf-16"),
        "\ufeff 4  2\r 3\t1\r\r 5 -2\r\x1a",
        "#,time,weight,due\n#1,4.000e+00,3,5\n#2,2,1,-2\n",
        "4, 2\n3, 1\n5.0, -2\n",
    ],
)
def test_every_spelling_gives_the_same_jobs(write, content):
    assert list(map(columns, read(write(content)))) == [[[4, 2], [3, 1], [5, -2]]]


def test_a_stream_holds_125_instances_unless_their_size_is_given(write):
    numbers = np.arange(125 * 3 * 4).reshape(-1, 20)
    path = write("\n".join(" ".join(map(str, line)) for line in numbers))
    found = read(path)
    assert len(found) == 125
    assert columns(found[1]) == [[12, 13, 14, 15], [16, 17, 18, 19], [20, 21, 22, 23]]
    assert [len(jobs) for jobs in read(path, jobs=250)] == [250, 250]
    with pytest.raises(InputError, match="1500 numbers do not make instances of 7 jobs"):
        read(path, jobs=7)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("# nothing\n", "holds no jobs"),
        ("time,weight,due\n", "line 1: no job follows"),
        ("time,weight,due,due\n1,2,3,4", "line 1: 2 columns are named 'due'"),
        ("time,weight,deadline\n1,2,3", "line 1: 0 columns are named 'due'"),
        ("time,weight,due\n#N/A,2,3\n1,2,3", "line 2: '#N/A' is not a whole number"),
        ("time,weight,due\n1,2,3\n1,2\n", "line 3: it has 2 cell"),
        ("time,weight,due\n1,2,1,000\n", "line 2: it has 4 cell"),
        ("time,weight,due\n1,,3\n", "line 2: '' is not a whole number"),
        ("time;weight;due\n1;2;1.000\n", "line 2: '1.000' is not a whole number"),
        ("time,weight,due\n1,2,3\n1,-2,3\n", "job 2 has the weight -2"),
        ("1 2\n3 4.5\n5 6\n", "line 2: '4.5' is not a whole number"),
        ("1 2\n3\n5 6\n", "2 processing times, 1 weights and 2 due dates"),
        ("1 2 3\n" * 4, "12 numbers are not 125 instances"),
        ("1 2 3\n" * 124 + "-1 2 3", "in instance 125, job 1 has the processing time -1"),
        ("999999999999\n999999\n0", "too much to count exactly"),
    ],
)
def test_a_bad_file_is_named_with_its_fault(write, content, message):
    with pytest.raises(InputError, match=rf"jobs\.txt.*{message}"):
        read(write(content))


@pytest.mark.parametrize("times", [[], 3, [[1]], [1.5], [float("nan")], ["1"], [2**70]])
def test_jobs_check_themselves(times):
    with pytest.raises(InputError, match="processing time"):
        Jobs(times, [1], [1])
