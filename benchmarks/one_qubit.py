"""Generic one-qubit unitaries. Each peer gets its loosest setting whose measured infidelity is within epsilon."""

from argparse import Namespace
from collections.abc import Iterator
from functools import cache
from statistics import mean

import numpy as np
import trasyn
from qiskit import QuantumCircuit
from qiskit.quantum_info import random_unitary
from qiskit.synthesis import SolovayKitaevDecomposition, gridsynth_unitary

from qiskit_quokka import synthesize
from tests.helpers import infidelity, parse, t_count

from .circuit_peers import by_qiskit
from .measuring import empty_cache, heading, row, timed

_TARGETS = 6


def gridsynth(target: np.ndarray, epsilon: float) -> Iterator[QuantumCircuit]:
    return (gridsynth_unitary(target, min(0.9, 16 * epsilon**0.5 * 0.8**step)) for step in range(40))


@cache
def _solovay_kitaev() -> SolovayKitaevDecomposition:
    return SolovayKitaevDecomposition()


def solovay_kitaev(target: np.ndarray, _: float) -> Iterator[QuantumCircuit]:
    return (_solovay_kitaev().run(target, degree) for degree in range(7))


def by_trasyn(target: np.ndarray, epsilon: float) -> Iterator[QuantumCircuit]:
    """It raises its T budget until the error is met. These settings keep a run to seconds without a GPU."""
    word, _, _ = trasyn.synthesize(target, 26, epsilon**0.5, num_attempts=1, num_samples=2000, gpu=False, rng=0)
    yield parse(";".join(f"{name} 0" for name in reversed(word)), 1)


def run(_: Namespace) -> None:
    targets = [random_unitary(2, seed=100 + seed).data for seed in range(_TARGETS)]
    heading(
        "Epsilon",
        "Tool",
        "Within epsilon",
        "Mean depth",
        "Mean T",
        "Depth / ours",
        "Shallower than ours",
        "Seconds each",
    )
    for epsilon in (1e-4, 1e-6, 1e-8):
        with empty_cache():
            runs = [timed(synthesize, target, epsilon=epsilon) for target in targets]
        assert all(
            each.value.optimal and infidelity(t, each.value.circuit) <= epsilon
            for t, each in zip(targets, runs, strict=True)
        )
        depths, counts = [each.value.depth for each in runs], [t_count(each.value.circuit) for each in runs]
        row(
            epsilon,
            "ours, proven",
            len(runs),
            float(mean(depths)),
            float(mean(counts)),
            1,
            None,
            mean(r.seconds for r in runs),
        )
        for peer in (gridsynth, solovay_kitaev, by_trasyn):
            found, seconds = [], 0.0
            for target, depth in zip(targets, depths, strict=True):
                measured = timed(next, (c for c in peer(target, epsilon) if infidelity(target, c) <= epsilon), None)
                seconds += measured.seconds / len(targets)
                found += [(by_qiskit(measured.value, 1), depth)] if measured.value else []
            figures = [(c.depth(), t_count(c), c.depth() / depth) for c, depth in found]
            means = [float(mean(column)) for column in zip(*figures, strict=True)] or [None] * 3
            wins = sum(c.depth() < depth for c, depth in found)
            row(epsilon, peer.__name__.removeprefix("by_"), len(found), *means, wins, seconds)
