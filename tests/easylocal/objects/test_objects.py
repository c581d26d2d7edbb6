import array
import collections
import dataclasses
import datetime
import json
import os
import subprocess
import sys
from decimal import Decimal
from types import SimpleNamespace as Thing

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from easylocal import InputError
from easylocal.objects import clone, difference
from easylocal.objects.encoding import Decoder, Encoder
from easylocal.objects.fingerprint import fingerprint
from easylocal.objects.undo import prepare_undo
from easylocal.objects.views import overlapping_arrays
from easylocal.persistence.archive import read_archive, write_archive
from easylocal.runners.choice import Choice
from tests.easylocal.tour import Reverse, Tour


class Link:
    def __init__(self, number, following=None):
        self.number, self.following, self.neighbors = number, following, set()


def test_unequal_data_has_unequal_fingerprints():
    values = [
        *(None, 1, 2, "1", [1], [[1], 2], [1, [2]], {1: 2}, {2: 1}, {1, 2}, {1, 3}),
        *(np.zeros(2), np.zeros((2, 1)), np.ones(2), np.array([None, 1]), np.array([None, 2])),
        *(Decimal(1), Decimal(2), datetime.date(2026, 1, 1), datetime.date(2026, 1, 2)),
        *(Thing(a=[Thing(b=1)]), Thing(a=[Thing(b=2)]), Thing(b=[Thing(b=1)])),
        *({Link(1): 1}, {Link(2): 1}, {Link(1)}, {Link(2)}, collections.deque([3])),
    ]
    assert len({*map(fingerprint, values)}) == len(values)
    assert [*map(fingerprint, values)] == [*map(fingerprint, clone(values))]


def test_a_fingerprint_is_the_same_in_every_process_and_release():
    code = """
from easylocal.objects.fingerprint import fingerprint
import numpy as np
print(fingerprint({"a": {"x", "y", ("z", 1)}, "b": [np.arange(3), 0.5], "c": {"p": 1, "q": 2}}))
"""
    seen = {
        subprocess.check_output(
            [sys.executable, "-c", code], env=os.environ | {"PYTHONHASHSEED": seed}, text=True
        )
        for seed in "12"
    }
    assert seen == {"79322a2502a6a2b138f0310504234b91\n"}


class Route(list):
    def __init__(self, load):
        super().__init__([1, 2])
        self.load = load


@dataclasses.dataclass(frozen=True)
class Edge:
    ends: tuple


def linked_to(number):
    links = [Link(n) for n in range(3)]
    links[0].following = links[number]
    return links


def with_an_edge_to(number):
    link = Link(0)
    link.neighbors = {Edge((link, Link(number)))}
    return link


CONTAINERS = [
    lambda n: nx.Graph([(0, 1, {"weight": n})]),
    lambda n: nx.MultiDiGraph([(0, 1)] * n),
    lambda n: sparse.csr_array(np.eye(3, k=n)),
    lambda n: array.array("i", [n]),
    lambda n: bytearray([n]),
    lambda n: collections.UserList([n]),
    Route,
]


@pytest.mark.parametrize(
    "build", [*CONTAINERS, lambda n: {0: n}.values(), linked_to, with_an_edge_to]
)
def test_a_fingerprint_sees_into_containers_and_follows_links(build):
    assert fingerprint(build(1)) == fingerprint(build(1)) != fingerprint(build(2))


@pytest.mark.parametrize("build", CONTAINERS)
def test_a_difference_is_found_in_any_container(build):
    assert difference(build(1), build(1)) is None
    assert difference(build(1), build(2))


def test_a_fingerprint_depends_on_no_cache_address_or_order_of_a_key():
    def build(items):
        return [nx.path_graph(3), {frozenset(items): 1}, {(Link(1), 2): 3}]

    one, other = build([0, 8]), build([8, 0])
    nx.shortest_path(one[0], 0, 2)
    assert fingerprint(one) == fingerprint(other)


def test_long_chains_and_circles_are_walked():
    def chain(first):
        link = Link(first)
        for number in range(5000):
            link = Link(number, link)
        link.neighbors = {other := Link(0)}
        other.neighbors = {link}
        return link

    assert fingerprint(chain(1)) == fingerprint(chain(1)) != fingerprint(chain(2))


def test_a_difference_is_named_by_its_place():
    one = Thing(rows={"a": [np.zeros(3)]})
    one.itself = one
    other = clone(one)
    assert difference(one, other) is None
    other.rows["a"][0][2] = 5
    assert difference(one, other) == "state.rows['a'][0][2] is 0.0, then 5.0"


def test_only_arrays_that_overlap_and_can_change_are_found():
    table = np.zeros((3, 4))
    apart = Thing(columns=list(table.T), again=table.copy())
    assert overlapping_arrays(apart, ()) is None
    apart.row = table[1, ::-1]
    assert set(overlapping_arrays(apart, ())) == {"state.row", "state.columns[0]"}
    assert overlapping_arrays(apart, Thing(data=table))
    assert overlapping_arrays(apart, Thing(data=apart)) is None
    assert overlapping_arrays(Thing(a=table, b=table), ()) is None


def test_containers_and_shared_parts_survive_a_file(tmp_path):
    row, choice = np.arange(3), Choice()
    choice.added = 7
    counts = collections.defaultdict(int, {(1, 2): np.int32(3)})
    value = Tour([row, row, {"a": {1, 2}}, counts, Reverse(1, 2**70), 0.1, range(4)])
    write_archive(tmp_path / "file", {"tree": Encoder().encode([value, choice])})
    twin, other = Decoder().decode(read_archive(tmp_path / "file")[0]["tree"])
    assert repr(twin.order) == repr(value.order)
    assert twin.order[0] is twin.order[1]
    assert vars(other) == vars(choice)


def test_a_declared_class_is_stored_without_the_names_of_its_code():
    assert "_ties" not in (text := json.dumps(Encoder().encode(Choice())))
    assert "easylocal" not in text


def test_undo_restores_every_object_in_place():
    inner, rng = Link(1), np.random.default_rng(0)
    parts = [np.arange(3), {8, 0}, collections.Counter("aab"), collections.deque([1], 2), [inner]]
    thing, expected = Thing(parts=tuple(parts), method=inner.__repr__, rng=rng), clone(parts)
    undo = prepare_undo(thing, 10, 1000)
    drawn = rng.random()
    parts[0][1], parts[2]["c"], inner.number, inner.added = 9, 1, 2, 3
    parts[1].update(range(99)), parts[3].extend([4, 5]), parts[4].clear()
    del thing.parts
    undo()
    assert all(one is other for one, other in zip(thing.parts, parts, strict=True))
    assert (difference(expected, parts), list(parts[1])) == (None, list(expected[1]))
    assert (rng.random(), parts[4][0]) == (drawn, inner)
    assert prepare_undo(np.zeros(1000), 10, 1000) is None


def test_decoding_imports_nothing():
    with pytest.raises(InputError, match="does not define"):
        Decoder().decode(["object", "tabnanny:NannyNag", {}])
    assert "tabnanny" not in sys.modules


@pytest.mark.parametrize("base", [list, dict, set, collections.deque])
def test_undo_leaves_alone_a_container_that_has_not_changed(base):
    class Shared(base):
        def clear(self):
            raise AssertionError("another thread would find it empty")

    shared, changed = Shared({1: 2, 3: 4}), {1: 2, 3: 4}
    undo = prepare_undo([shared, changed], 10, 1000)
    changed[1] = changed.pop(1)
    undo()
    assert list(changed.items()) == [(1, 2), (3, 4)]
