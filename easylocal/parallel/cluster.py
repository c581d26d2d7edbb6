"""Connecting to a running Dask cluster."""

import logging
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Any

from easylocal.errors import InputError

__all__ = ["connect"]


@contextmanager
def connect(address: str | None, *, timeout: float = 3) -> Iterator[Executor | None]:
    """Give an executor for the Dask scheduler at `address`, or None if there is no address.

    The scheduler, and then its first worker, each have `timeout` seconds to answer. TLS is set
    up through Dask's own configuration.
    """
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            f"the scheduler {address} needs Dask, which is not installed. "
            "Install the extra easylocal[dask]: in a checkout, pip install '.[dask]'."
        ) from None
    if not address.strip():  # Dask would start a cluster of its own
        raise InputError(f"the scheduler is {address!r}. Write it like tcp://127.0.0.1:8786.")
    try:
        client = Client(address, timeout=timeout, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError, TypeError, RuntimeError, OverflowError) as error:
        raise InputError(
            f"cannot reach the Dask scheduler at {address}: {str(error).rstrip('.')}. Check that "
            "`dask scheduler` runs there, and write the address like tcp://127.0.0.1:8786."
        ) from None
    with _closing_quietly(client):
        try:
            client.wait_for_workers(1, timeout=timeout)
        except TimeoutError:
            raise InputError(
                f"the Dask scheduler at {address} has no workers. "
                f"Start some: dask worker {address} --nworkers 2 --nthreads 1"
            ) from None
        yield client.get_executor(pure=False)  # type: ignore[no-untyped-call]


@contextmanager
def _closing_quietly(client: Any) -> Iterator[None]:
    """Close `client` after the block, without the traceback that Dask logs for a lost scheduler."""
    try:
        yield
    finally:
        logger = logging.getLogger("distributed.client")
        was_disabled, logger.disabled = logger.disabled, True
        try:
            client.close()
        finally:
            logger.disabled = was_disabled
