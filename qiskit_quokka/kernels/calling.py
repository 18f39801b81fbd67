"""Calls the inner loops in native/kernels. Each takes a list of arrays and numbers, and gives a list of arrays."""

import ctypes
import threading
from collections.abc import Callable
from enum import IntEnum
from functools import cache
from importlib.util import find_spec
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ..errors import SolverError
from ..limits import NO_DEADLINE, Deadline

Input = NDArray[Any] | int | float


class _Status(IntEnum):
    DONE = 0
    STOPPED = 1
    OUT_OF_MEMORY = 2
    FAILED = 3


class _Bytes(ctypes.Structure):
    _fields_ = (("data", ctypes.c_void_p), ("size", ctypes.c_size_t))


@cache
def _library() -> ctypes.CDLL:
    spec = find_spec("qiskit_quokka_kernels")
    if spec is None or spec.origin is None:
        raise SolverError("The library qiskit_quokka_kernels is not installed; reinstall qiskit-quokka with pip.")
    library, pointer, size = ctypes.CDLL(spec.origin), ctypes.c_void_p, ctypes.c_size_t
    for function, arguments, result in (
        (library.quokka_run, (pointer, pointer, size, ctypes.c_double, pointer), pointer),
        (library.quokka_status, (pointer,), ctypes.c_int32),
        (library.quokka_output_count, (pointer,), size),
        (library.quokka_output, (pointer, size), _Bytes),
        (library.quokka_free, (pointer,), None),
    ):
        function.argtypes, function.restype = arguments, result
    return library


class Outputs:
    """What a kernel gave, to be read in its order."""

    def __init__(self, buffers: list[bytes]) -> None:
        self._buffers = iter(buffers)

    def array(self, dtype: DTypeLike) -> NDArray[Any]:
        return np.frombuffer(next(self._buffers), dtype)

    def integer(self) -> int:
        return int(self.array(np.int64)[0])

    def real(self) -> float:
        return float(self.array(np.float64)[0])


def _as_array(value: Input) -> NDArray[Any]:
    if isinstance(value, np.ndarray):
        return np.ascontiguousarray(value)
    return np.array([value], np.float64 if isinstance(value, float) else np.int64)


def _run_interruptibly(job: Callable[[], None], stop_flag: ctypes.c_int32) -> None:
    """Python handles a signal only on its main thread, and only between its own steps, so that thread just waits."""
    if threading.current_thread() is not threading.main_thread():
        job()
        return
    thread = threading.Thread(target=job, name="qiskit-quokka kernel")
    try:
        thread.start()
        thread.join()
    finally:
        stop_flag.value = 1


def call(name: str, *inputs: Input, deadline: Deadline = NO_DEADLINE, is_brief: bool = False) -> Outputs:
    """Runs ``quokka_NAME``. Raises TimeoutError if the deadline passes and the kernel has no result before its end.

    Ctrl-C waits for a call that ``is_brief``, which saves the start of a thread.
    """
    library, stop_flag = _library(), ctypes.c_int32(0)
    kernel = getattr(library, f"quokka_{name}")
    arrays = [_as_array(value) for value in inputs]
    buffers: list[bytes] = []
    status = _Status.OUT_OF_MEMORY

    def job() -> None:
        nonlocal status
        views = (_Bytes * len(arrays))(*[_Bytes(array.ctypes.data, array.nbytes) for array in arrays])
        result = library.quokka_run(kernel, views, len(arrays), deadline.remaining, ctypes.byref(stop_flag))
        try:
            for number in range(library.quokka_output_count(result)):
                output = library.quokka_output(result, number)
                buffers.append(ctypes.string_at(output.data, output.size))
            status = _Status(library.quokka_status(result))
        finally:
            library.quokka_free(result)

    if is_brief:
        job()
    else:
        _run_interruptibly(job, stop_flag)
    if status is _Status.STOPPED:
        raise TimeoutError
    if status is _Status.OUT_OF_MEMORY:
        raise MemoryError(f"The kernel {name} ran out of memory.")
    if status is _Status.FAILED:
        raise RuntimeError(f"The kernel {name} failed: {buffers[0].decode()}.")
    return Outputs(buffers)
