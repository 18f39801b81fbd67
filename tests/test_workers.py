import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from qiskit_quokka import workers
from qiskit_quokka.limits import NO_DEADLINE
from qiskit_quokka.workers import Workers


def test_batches_keep_the_order_and_are_counted():
    texts = []
    with ThreadPoolExecutor(2) as pool:
        results = Workers(pool, texts.append).map_in_batches(abs, range(-10, 0), NO_DEADLINE, 0.024, str)
    assert results == list(range(10, 0, -1))
    assert set(texts) == {"0", "4", "8"}


def test_a_silent_job_is_reported_on_the_callers_thread(monkeypatch):
    monkeypatch.setattr(workers, "_SECONDS_BETWEEN_REPORTS", 0.001)
    threads, was_told = [], threading.Event()

    def progress(text):
        threads.append(threading.current_thread())
        if len(threads) == 3:
            was_told.set()

    assert Workers(progress=progress).while_telling("waiting", lambda: was_told.wait(60))
    assert set(threads) == {threading.current_thread()}


def test_a_silent_job_raises_to_the_caller():
    with pytest.raises(ZeroDivisionError):
        Workers(progress=[].append).while_telling("dividing", lambda: 1 / 0)
