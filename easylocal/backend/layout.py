"""Where each word lies in memory. The compiler and the mirror both go by this."""

from typing import Any

from easylocal.backend.types import Node, Text, Type, VarTuple
from easylocal.objects.inspection import CONTAINERS, DICTS, HASHED, SETS
from easylocal.objects.set_tables import ACTIVE, DELETED

__all__ = [
    "ACTIVE",
    "CONTAINERS",
    "CONTEXT",
    "DELETED",
    "DICTS",
    "HASHED",
    "HEADER",
    "HEADER_WORDS",
    "OBJECT_HEADER_WORDS",
    "PAYLOAD_WORDS",
    "SETS",
    "SPREAD",
    "entry_types",
    "entry_words",
    "field_offsets",
    "header_words",
    "object_words",
]

HEADER = {
    # A container, a tuple of any length or a string:
    "length": 0,
    "data": 1,  # the address of the entries
    "capacity": 2,  # how many entries there is room for
    "stamp": 3,  # the latest deep copy that met it,
    "forward": 4,  # and the address of what that made of it
    # A dict or a set:
    "fill": 5,  # the entries in use, deleted ones included
    "mask": 6,  # the size of the hash table, less one
    "table": 7,  # a dict's table of positions among the entries
    "finger": 7,  # where a set's `pop` starts to look
    # A deque:
    "changes": 5,
    "head": 6,
    "bound": 7,  # its maxlen, or -1
    # An object, which also has a stamp and a forward:
    "assigned": 0,  # a bit for each attribute that it has
    "origin": 1,  # the object of Python's that it is a copy of
    "code": 2,  # the hash of an object or a string
    # A string, whose entries are its characters:
    "ordinal": 3,  # the code point of the first
    "spelling": 4,  # the address of a tuple of the bytes of its repr
    # A random generator:
    "is_sfc64": 0,
    "state": 1,
    "next_uint64": 2,
    "next_uint32": 3,
    "next_double": 4,
}
HEADER_WORDS = 8
OBJECT_HEADER_WORDS = 5

SPREAD = 0x1E3779B97F4A7C15
"""A dict starts to look for a hash h at bits 32 and up of h times this."""

CONTEXT = {
    name: position
    for position, name in enumerate(
        [
            "arguments",  # the address of the arguments, followed by the global data
            "literals",
            "callback",  # the Python function through which machine code calls Python
            "cursor",  # the heap's next free byte,
            "room",  # and the end of the free bytes that follow it
            "heap",
            "heap_size",
            "starts",  # a byte for every 16 of the heap, which says if an allocation starts there
            "pending",  # the collector's stack
            "swept",  # how far the allocator has come since the latest collection,
            "top",  # how far it has ever come,
            "limit",  # and where it collects again
            "claimed",  # how much it has found free since the latest collection
            "stack",  # the top of the machine stack when the call began
            "roots",  # pairs of an address and a count of words, outside the heap
            "root_count",
            "epoch",  # the number of deep copies so far
            "copied_arrays",  # a chain of the shared arrays that the latest has met
            "depth",  # how many more levels of recursion are allowed
            "iterations",  # of the loops that may never end,
            "polled_at",  # and when one of them last let signal handlers run
            "status",  # how the call ended
            "payload",  # the values that an error reports
        ]
    )
}
"""The words through which Python and one call of machine code work together."""
PAYLOAD_WORDS = 64


def header_words(node: Node) -> int:
    """Return the size of a container's header, which in a defaultdict ends with the factory."""
    return 5 if node.cls is list else HEADER_WORDS + len(node.field("factory").words)


def entry_types(container: Any) -> tuple[Type, ...]:
    """Return the item of a sequence, or the key and the value that follow a hash."""
    if isinstance(container, VarTuple):
        return (container.item,)
    if isinstance(container, Text):
        return (container,)
    names = ("item", "value") if container.cls in HASHED else ("item",)
    return tuple(map(container.field, names))


def entry_words(container: Type) -> int:
    return (container.cls in HASHED) + sum(len(part.words) for part in entry_types(container))


def field_offsets(node: Node) -> dict[str, int]:
    """Return the position of each attribute that compiled code uses. Others are not in memory."""
    offsets, position = {}, OBJECT_HEADER_WORDS
    for name, type_ in sorted(node.fields.items()):
        if node.has(("used", name)):
            offsets[name] = position
            position += len(type_.words)
    return offsets


def object_words(node: Node) -> int:
    return OBJECT_HEADER_WORDS + sum(len(node.field(name).words) for name in field_offsets(node))
