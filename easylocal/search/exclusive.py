"""Letting one thread at a time search with a manager.

Components and explorers may keep working memory, which two searches would overwrite for each other.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from easylocal.errors import InputError
from easylocal.search.search import Search

__all__ = ["exclusive_use"]

_PATIENCE_SECONDS = 30.0  # for a search that makes no evaluation, as it may wait for this one

_users: dict[int, tuple[int, Search[Any]]] = {}  # the thread and the search, by manager
_changed = threading.Condition()


@contextmanager
def exclusive_use(search: Search[Any]) -> Iterator[None]:
    """Wait, with the clock stopped, until no other thread searches with the same manager."""
    key, thread = id(search.manager), threading.get_ident()
    with _changed, search.backend.clock.paused():
        while key in _users and _users[key][0] != thread:
            other = _users[key][1]
            before = other.evaluations
            is_stalled = not _changed.wait(_PATIENCE_SECONDS) and other.evaluations == before
            if is_stalled and not other.backend.clock.is_paused:
                raise InputError(
                    f"Another thread is searching with this {type(search.manager).__name__}. "
                    "Build a manager and a solver for each thread."
                )
        is_outermost = _users.setdefault(key, (thread, search))[1] is search
    try:
        yield
    finally:
        if is_outermost:
            with _changed:
                del _users[key]
                _changed.notify_all()
