import ctypes
import os
import pickle
import re
import signal
import threading
from pathlib import Path

import numpy as np
import pytest
from helpers import wait_for

from qiskit_quokka.kernels import calling as kernels
from qiskit_quokka.kernels.lattice import find_near_state
from qiskit_quokka.limits import NO_DEADLINE, Deadline

ROWS = np.array([[0, 0, -1, -1], [2, 0, -1, -1]], np.int32)  # H and T
PAULIS = np.zeros(0, [("x", np.uint64), ("z", np.uint64), ("quarters", np.int64)])
NORTH = np.array([[0.0, 0.0, 1.0]])


@pytest.mark.parametrize(
    ("kernel", "inputs", "reason"),
    [
        ("find_near_state", (NORTH, 1, 3), "input 2 is int64, but must be float64"),
        ("find_near_state", (NORTH, 0.1, 3.0), "input 3 is float64, but must be int64"),
        ("find_near_state", (NORTH, 0.1, True), "input 3 is bool, but must be int64"),
        ("find_near_state", (NORTH, 0.1, np.zeros(2, np.int32)), "input 3 is int32, but must be int64"),
        ("find_near_state", (NORTH, np.ones(2), 3), "input 2 has 2 items, but must have one"),
        ("find_near_state", (NORTH, 0.1), "input 3 is missing"),
        ("find_near_state", (NORTH, 0.1, 3, 4), "it takes 3 inputs, but got 4"),
        ("list_rotations", (ROWS.astype(np.int64), 1), "input 1 is int64[4], but must be int32[4]"),
        ("list_rotations", (ROWS.reshape(4, 2), 1), "input 1 is int32[2], but must be int32[4]"),
        ("push_paulis", (PAULIS,), "input 1 is {uint64, uint64, int64}, but must be {int32[4], float64}"),
    ],
)
def test_a_kernel_refuses_the_wrong_inputs(kernel, inputs, reason):
    with pytest.raises(TypeError, match=re.escape(f"The kernel {kernel} was called wrongly: {reason}.")):
        kernels.call(kernel, *inputs)


def test_an_output_is_read_only_as_its_own_type():
    outputs = kernels.call("list_rotations", ROWS, 1)
    assert outputs.array(PAULIS.dtype).tolist() == [(1, 0, 0)]
    with pytest.raises(TypeError, match=re.escape("gave {uint64, uint64, int64}, but int64 was expected")):
        outputs.array(np.int64)
    with pytest.raises(TypeError, match="gave int64, but float64 was expected"):
        outputs.real()
    with pytest.raises(TypeError, match="gave no more outputs"):
        outputs.integer()


def test_a_typed_function_takes_a_whole_number_for_a_real_one():
    assert find_near_state((0, 0, 1), reach=1, max_prefix=0).axes == []


def test_no_module_outside_the_package_calls_a_kernel_directly():
    package = Path(kernels.__file__).parent
    others = [path for path in package.parent.rglob("*.py") if path.parent != package]
    direct_call = re.compile(r"kernels\.calling|kernels import calling|for_kernel|legend\.call\(")
    assert [path.name for path in others if direct_call.search(path.read_text(encoding="utf-8"))] == []


def test_ctrl_c_raises_the_flag_that_a_native_loop_watches():
    flag, has_ended = ctypes.c_int32(0), threading.Event()

    def loop():
        os.kill(os.getpid(), signal.SIGINT)
        wait_for(lambda: flag.value)
        has_ended.set()

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            kernels._run_interruptibly(loop, flag)
    finally:
        signal.signal(signal.SIGINT, before)
    assert has_ended.wait(30)


def test_a_deadline_survives_pickling():
    assert pickle.loads(pickle.dumps(NO_DEADLINE)) == NO_DEADLINE
    assert pickle.loads(pickle.dumps(Deadline.after(0))).passed
    assert not pickle.loads(pickle.dumps(Deadline.after(1000))).passed
