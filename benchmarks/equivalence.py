"""Two circuits that differ in one T gate and share no other gate. d4solver gets the same formulas, and 30 s."""

import math
import multiprocessing
import os
from argparse import Namespace

from qiskit import transpile

from qiskit_quokka import equivalent
from qiskit_quokka.encoding.checks import Check, cyclic_formula, linear_formula
from qiskit_quokka.equivalence.miter import miter
from qiskit_quokka.model.target import Target
from tests import outside_counter
from tests.helpers import parse, random_layers, solver_value

from .measuring import heading, row, timed


def _by_d4solver(texts: list[str]) -> tuple[list[complex], float]:
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # it prints its statistics
    measured = timed(list, map(outside_counter.count, texts))
    return measured.value, measured.seconds


def run(_: Namespace) -> None:
    heading("Qubits, depth", "Encoding", "equivalent(), s", "Formulas", "Our counts, s", "d4solver, s", "Ratio")
    for width, depth in ((50, 4), (50, 8)):
        first, second = random_layers(0, width, depth // 2), random_layers(1, width, depth // 2)
        a, b = first.compose(second), first.compose(parse(f"t {width // 2}", width)).compose(second)
        b = transpile(b, basis_gates=["rz", "sx", "cz"], optimization_level=1)
        gates, used = miter(Target(a), Target(b))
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
