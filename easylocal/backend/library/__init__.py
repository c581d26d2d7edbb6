"""The compiled version of each operation, built-in and library function that has one.

Most are plain Python over a few intrinsics, and are compiled along with the plug-in that uses them.
Importing this package registers them all.
"""

from easylocal.backend.library import (  # noqa: F401
    array_building,
    array_indexing,
    array_reductions,
    arrays,
    attributes,
    calling,
    copying,
    counters,
    deques,
    dicts,
    elementwise,
    enums,
    framework,
    hashing,
    heap,
    iteration,
    iterator_tools,
    lists,
    mathematics,
    numbers,
    objects,
    operators,
    ordering,
    python_calls,
    rng,
    sequences,
    sets,
    statistics,
    texts,
    tuples,
    ufuncs,
)
