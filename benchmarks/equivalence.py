"""`equivalent` on the pass's outputs beside mqt.qcec, and the paper's counts beside d4solver."""

import math
import multiprocessing
import os
import random
from argparse import Namespace

from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.synthesis import synth_qft_full

from qiskit_quokka import QuokkaResynthesis, equivalent
from qiskit_quokka.encoding.checks import Check, cyclic_formula, linear_formula
from qiskit_quokka.equivalence.miter import miter
from qiskit_quokka.frontend.given import GivenUnitary
from qiskit_quokka.ir.objectives import OBJECTIVES
from tests import outside_counter
from tests.helpers import parse, random_layers, solver_value

from .checking import qcec_verdict
from .measuring import heading, row, timed

_PEER_SECONDS = 3


def _by_d4solver(texts: list[str]) -> tuple[list[complex], float]:
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # it prints its statistics
    measured = timed(list, map(outside_counter.count, texts))
    return measured.value, measured.seconds


def _by_qcec(a: QuantumCircuit, b: QuantumCircuit, answer: bool) -> float | None:
    """Its seconds, if it proves the answer in time."""
    measured = timed(qcec_verdict, a, b, _PEER_SECONDS)
    assert measured.value is not (not answer), "mqt.qcec disagrees"
    return measured.seconds if measured.value is answer else None


def _row_for(title: str, pairs: list[tuple[QuantumCircuit, QuantumCircuit]], answer: bool) -> None:
    ours = [timed(equivalent, a, b, timeout=60) for a, b in pairs]
    assert all(each.value is answer for each in ours), title
    peers = [seconds for a, b in pairs if (seconds := _by_qcec(a, b, answer)) is not None]
    times = [each.seconds for each in ours]
    row(title, answer, len(pairs), sum(times), max(times), len(peers), sum(peers))


def _less_one_gate(circuit: QuantumCircuit, generator: random.Random) -> QuantumCircuit:
    broken = circuit.copy()
    del broken.data[generator.randrange(len(broken.data))]
    return broken


def run_outputs(arguments: Namespace) -> None:
    peer = f"mqt.qcec: decided in {_PEER_SECONDS} s"
    heading("Pairs", "Answer", "Count", "Ours in all, s", "Slowest, s", peer, "Its time for those, s")
    generator = random.Random(7)
    circuits = [qasm2.load(path) for path in sorted(arguments.circuits.glob("*.qasm"))] if arguments.circuits else []
    for objective in OBJECTIVES if circuits else ():
        pairs = [(circuit, QuokkaResynthesis(objective=objective)(circuit)) for circuit in circuits]
        _row_for(f"The pass's output for {objective}", pairs, True)
        _row_for("The same, less one gate", [(a, _less_one_gate(b, generator)) for a, b in pairs], False)
    for width in (12, 20):
        basis = ["rz", "sx", "cx"]
        low, high = (transpile(synth_qft_full(width), basis_gates=basis, optimization_level=level) for level in (0, 1))
        _row_for(f"QFT on {width} qubits, levels 0 and 1", [(low, high)], True)


def run(arguments: Namespace) -> None:
    run_outputs(arguments)
    run_counts(arguments)


def run_counts(_: Namespace) -> None:
    """Two circuits that differ in one T gate and share no other gate. d4solver gets the same formulas, and 30 s."""
    heading("Qubits, depth", "Encoding", "equivalent(), s", "Formulas", "Our counts, s", "d4solver, s", "Ratio")
    for width, depth in ((50, 4), (50, 8)):
        first, second = random_layers(0, width, depth // 2), random_layers(1, width, depth // 2)
        a, b = first.compose(second), first.compose(parse(f"t {width // 2}", width)).compose(second)
        b = transpile(b, basis_gates=["rz", "sx", "cz"], optimization_level=1)
        gates, used, *_ = miter(GivenUnitary(a).gates, GivenUnitary(b).gates)
        for encoding in ("pb-linear", "cb", "pb", "pb-linear-cyclic")[: 4 if depth == 4 else 2]:
            whole = timed(equivalent, a, b, encoding=encoding)
            assert whole.value is False
            if encoding == "pb-linear":
                texts = [linear_formula(gates, generator).to_dimacs() for generator in range(2 * used)]
            else:
                texts = [cyclic_formula(Check(encoding), gates, used).to_dimacs()]
            ours = timed(list, map(solver_value, texts))
            with multiprocessing.get_context("forkserver").Pool(1) as pool:
                (job := pool.apply_async(_by_d4solver, [texts])).wait(32)
                values, seconds = job.get() if job.ready() else (None, None)
            assert not values or all(
                math.isclose(abs(x), abs(y), abs_tol=1e-4) for x, y in zip(values, ours.value, strict=True)
            )
            figures = (seconds, seconds / ours.seconds) if seconds else ("over 30", None)
            row(f"{width}, {depth}", encoding, whole.seconds, len(texts), ours.seconds, *figures)
