"""Runs plain Python objects as machine code. Only `native` imports llvmlite, and only on demand."""

from easylocal.backend.clock import Clock
from easylocal.backend.engine import Backend, BackendName, compiled
from easylocal.backend.kernel import Kernel

__all__ = ["Backend", "BackendName", "Clock", "Kernel", "compiled"]
