"""Calls the inner loops in native/kernels. Only this package's typed functions use it.

A kernel takes a list of arrays and numbers, and gives a list of arrays. Each array names the type of its items, which
its reader checks. An item is what stands at one place of the first axis, such as a row of a table.
"""

import ctypes
import threading
from collections.abc import Callable
from enum import IntEnum
from functools import cache
from importlib.util import find_spec
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import SolverError
from ..limits import NO_DEADLINE, Deadline

Input = NDArray[Any] | bool | int | float


class _Status(IntEnum):
    DONE = 0
    STOPPED = 1
    OUT_OF_MEMORY = 2
    FAILED = 3
    WRONG_INPUTS = 4


class _ArrayView(ctypes.Structure):
    _fields_ = (("type", ctypes.c_char_p), ("data", ctypes.c_void_p), ("bytes", ctypes.c_size_t))


class _Output(NamedTuple):
    type_name: bytes
    data: bytes


@cache
def _library() -> ctypes.CDLL:
    spec = find_spec("qiskit_quokka_kernels")
    if spec is None or spec.origin is None:
        raise SolverError("The library qiskit_quokka_kernels is not installed; reinstall qiskit-quokka with pip.")
    library, pointer, size = ctypes.CDLL(spec.origin), ctypes.c_void_p, ctypes.c_size_t
    for function, arguments, result in (
        (library.quokka_run, (pointer, pointer, size, ctypes.c_double, pointer), pointer),
        (library.quokka_status, (pointer,), ctypes.c_int32),
        (library.quokka_message, (pointer,), ctypes.c_char_p),
        (library.quokka_output_count, (pointer,), size),
        (library.quokka_output, (pointer, size), _ArrayView),
        (library.quokka_free, (pointer,), None),
    ):
        function.argtypes, function.restype = arguments, result
    return library


@cache
def _type_name(item: np.dtype[Any], shape: tuple[int, ...] = ()) -> bytes:
    """As native/kernels/src/entry/call.hpp writes it, such as ``{int32[4], float64}``."""
    fields = [_type_name(item.base[field]) for field in item.base.names or ()]
    name = b"{%s}" % b", ".join(fields) if fields else str(item.base).encode()
    return name + b"".join(b"[%d]" % length for length in shape + item.shape)


class Outputs:
    """What a kernel gave, to be read in its order. Reading one as another type raises TypeError."""

    def __init__(self, kernel: str, outputs: list[_Output]) -> None:
        self._kernel, self._outputs = kernel, iter(outputs)

    def array(self, dtype: np.dtype[Any] | type[np.generic]) -> NDArray[Any]:
        output, wanted = next(self._outputs, None), _type_name(np.dtype(dtype))
        if output is None or output.type_name != wanted:
            given = output.type_name.decode() if output else "no more outputs"
            raise TypeError(f"The kernel {self._kernel} gave {given}, but {wanted.decode()} was expected.")
        return np.frombuffer(output.data, dtype)

    def integers(self, dtype: type[np.integer[Any]]) -> list[int]:
        values: list[int] = self.array(dtype).tolist()
        return values

    def flag(self) -> bool:
        return bool(self.array(np.bool_).item())

    def integer(self) -> int:
        return int(self.array(np.int64).item())

    def real(self) -> float:
        return float(self.array(np.float64).item())


def _as_array(value: Input) -> NDArray[Any]:
    if isinstance(value, np.ndarray):
        return np.ascontiguousarray(value)
    is_integer = isinstance(value, int | np.integer) and not isinstance(value, bool)
    return np.array([value], np.int64 if is_integer else None)


def _view_of(array: NDArray[Any]) -> _ArrayView:
    return _ArrayView(_type_name(array.dtype, array.shape[1:]), array.ctypes.data, array.nbytes)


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
    outputs: list[_Output] = []
    status, message = _Status.OUT_OF_MEMORY, b""

    def job() -> None:
        nonlocal status, message
        views = (_ArrayView * len(arrays))(*map(_view_of, arrays))
        result = library.quokka_run(kernel, views, len(arrays), deadline.remaining, ctypes.byref(stop_flag))
        try:
            for number in range(library.quokka_output_count(result)):
                output = library.quokka_output(result, number)
                outputs.append(_Output(output.type, ctypes.string_at(output.data, output.bytes)))
            status = _Status(library.quokka_status(result))
            if status is not _Status.DONE:
                message = library.quokka_message(result)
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
        raise RuntimeError(f"The kernel {name} failed: {message.decode()}.")
    if status is _Status.WRONG_INPUTS:
        raise TypeError(f"The kernel {name} was called wrongly: {message.decode()}.")
    return Outputs(name, outputs)
