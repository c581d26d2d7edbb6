"""From LLVM's text form to an object file, and from that to a function that can be called."""

import ctypes
import threading
from collections.abc import Callable
from functools import cache
from typing import Any

import llvmlite
import llvmlite.binding as llvm

__all__ = ["LOCK", "assemble", "load", "toolchain"]

_OF_PYTHON = (
    *("PyErr_CheckSignals", "PyEval_RestoreThread", "PyEval_SaveThread", "PyGILState_Ensure"),
    *("PyGILState_Release", "PyObject_CallFunction", "PyTime_PerfCounterRaw", "Py_DecRef"),
    *("_PyTime_GetPerfCounter", "_Py_NoneStruct"),
)
_ENTRY = ctypes.PYFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p)
LOCK = threading.Lock()
_engines: list[Any] = []  # each owns the memory of one program's code


@cache
def _processor() -> tuple[str, str]:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    for name in _OF_PYTHON:
        if symbol := getattr(ctypes.pythonapi, name, None):
            llvm.add_symbol(name, ctypes.cast(symbol, ctypes.c_void_p).value)
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # not every system tells
        features = ""
    return llvm.get_host_cpu_name(), features


def toolchain() -> str:
    """Return all that machine code depends on, other than its source."""
    return f"{llvmlite.__version__} {llvm.get_process_triple()} {_processor()}"


def _target_machine() -> Any:
    name, features = _processor()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    relocation = "static" if target.name.startswith("x86") else "default"
    return target.create_target_machine(name, features, 2, relocation, "jitdefault", jit=True)


def assemble(text: str) -> bytes:
    """Optimize a module as a whole, and return it as an object file."""
    with LOCK:
        machine = _target_machine()
        module = llvm.parse_assembly(text, llvm.create_context())
        module.triple, module.data_layout = machine.triple, str(machine.target_data)
        module.verify()
        options = llvm.create_pipeline_tuning_options(speed_level=2)
        builder = llvm.create_pass_builder(machine, options)
        builder.getModulePassManager().run(module, builder)
        code: bytes = machine.emit_object(module)
        return code


def load(code: bytes) -> Callable[[int, int], None]:
    """Return the entry of an object file. It takes the addresses of the context and the result."""
    with LOCK:
        engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _target_machine())
        engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        engine.finalize_object()
        _engines.append(engine)
        return _ENTRY(engine.get_function_address("entry"))
