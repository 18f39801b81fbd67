import ctypes
import os
import pickle
import signal
import threading

import numpy as np
import pytest
from helpers import wait_for

from qiskit_quokka.kernels import calling as kernels
from qiskit_quokka.limits import NO_DEADLINE, Deadline


def test_a_kernel_that_fails_raises():
    with pytest.raises(RuntimeError, match="time_steps failed: an input is missing"):
        kernels.call("time_steps", np.zeros(4, np.int32))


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
