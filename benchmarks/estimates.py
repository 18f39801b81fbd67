"""`estimate`: its time and memory on long circuits, and its figures over those of the real compile."""

import tempfile
import time
from pathlib import Path

from qiskit import QuantumCircuit, qpy
from qiskit.circuit.library import PauliEvolutionGate
from qiskit.synthesis import LieTrotter
from qiskit.transpiler import PassManager

from qiskit_quokka import QuokkaResynthesis, estimate
from qiskit_quokka.formats.reading import read_input
from qiskit_quokka.frontend.definitions import holding
from tests.repetitions import grover_turn, in_loop, nested, nested_qasm, toffoli_ladder, unrolled
from tests.simulations import as_rz_and_cx, heisenberg, hubbard, ising, qft

from .measuring import heading, in_new_process, row, timed

EPSILON = 1e-3


def with_reps(step, reps):
    return holding(PauliEvolutionGate(step.data[0].operation.operator, float(reps), synthesis=LieTrotter(reps=reps)))


def through_file(write):
    with tempfile.TemporaryDirectory() as folder:
        with open(path := Path(folder) / "circuit", "wb") as file:
            write(file)
        return read_input(str(path), will_expand=False).content


def as_qasm(step, version, levels):
    return through_file(lambda file: file.write(nested_qasm(as_rz_and_cx(step), version, 10, levels).encode()))


def power(step, exponent):
    return step.to_gate().power(exponent, annotated=True)


WAYS = {
    "10⁶, a `for` loop": lambda step: in_loop(step, 10**6),
    "10⁶, three loops of 100": lambda step: in_loop(in_loop(in_loop(step, 100), 100), 100),
    "10⁶, `to_gate`, three levels of 100": lambda step: nested(step, 100, 3),
    "10⁶, `to_instruction`, the same": lambda step: nested(step, 100, 3, QuantumCircuit.to_instruction),
    "10⁶, `to_gate`, six levels of 10": lambda step: nested(step, 10, 6),
    "10⁶, `repeat(1000).repeat(1000)`": lambda step: step.repeat(1000).repeat(1000),
    "10⁶, `repeat(10**6)`": lambda step: step.repeat(10**6),
    "10⁶, an annotated `power`": lambda step: power(step, 10**6),
    "10⁶, the same, inverted and controlled": lambda step: power(step, -(10**6)).control(1, annotated=True),
    "10⁶, `LieTrotter(reps=10**6)`": lambda step: with_reps(step, 10**6),
    "10⁶, QPY of a loop": lambda step: through_file(lambda file: qpy.dump(in_loop(step, 10**6), file)),
    "10⁶, OpenQASM 2, six levels": lambda step: as_qasm(step, 2, 6),
    "10⁹, OpenQASM 3, nine levels": lambda step: as_qasm(step, 3, 9),
    "10⁹, a `for` loop": lambda step: in_loop(step, 10**9),
}


def counted(way):
    start = time.process_time()
    circuit = WAYS[way](ising(1, 20, 1))
    built = time.process_time()
    resources = estimate(circuit, EPSILON)
    return built - start, time.process_time() - built, resources


def run_long(arguments):
    heading("Steps of the chain", "CPU seconds to build", "To count", "GB in all", "T gates", "Bound")
    for way in WAYS:
        measured = in_new_process(counted, way)
        building, counting, resources = measured.value
        row(way, building, counting, measured.gigabytes, f"{resources.t_count:.3g}", resources.infidelity_bound)


def commuting_layer(width):
    circuit = QuantumCircuit(width)
    for qubit in range(width - 1):
        circuit.rzz(0.1 + 0.01 * qubit, qubit, qubit + 1)
    return circuit


def run_ratios(arguments):
    """Each circuit is too large to be compiled whole, and small enough for the pass, which gets it unrolled."""
    rough, spare = {"epsilon": EPSILON}, {"ancillas": 12, "feed_forward": True}
    cases = {
        "Ising chain of 20, 200 steps": (ising(1, 20, 1), 200, rough),
        "The same in `rz` and `cx`": (as_rz_and_cx(ising(1, 20, 1)), 200, rough),
        "The same with 12 ancillas and feed-forward": (ising(1, 20, 1), 200, rough | spare),
        "Ising 8 by 8, 60 steps": (ising(8, 8, 1), 60, rough),
        "Heisenberg 3 by 3, 200 steps": (heisenberg(3, 3, 1), 200, rough),
        "Hubbard 2 by 2, 200 steps": (hubbard(2, 2, 1), 200, rough),
        "QFT on 8 qubits, 100 times": (qft(8), 100, rough),
        "Commuting rotations, 1,000 times": (commuting_layer(8), 1000, rough),
        "Grover on 8 qubits with 6 ancillas, 100 turns": (grover_turn(8), 100, {"ancillas": 6}),
        "Toffolis on clean qubits, 300 times": (toffoli_ladder(5), 300, {"clean": range(5, 9)}),
    }
    heading("Circuit", "T gates", "Over the pass's", "Depth over the pass's", "Seconds", "The pass's seconds")
    for name, (body, turns, options) in cases.items():
        manager = PassManager([QuokkaResynthesis(**options)])
        found, real = timed(estimate, body.repeat(turns), **options), timed(manager.run, unrolled(body, turns))
        report, resources = manager.property_set["quokka"], found.value
        depth = resources.depth / report["depth_after"]
        ratio = resources.t_count_expected / report["t_count_expected"]
        row(name, resources.t_count, ratio, depth, found.seconds, real.seconds)


def run(arguments):
    run_long(arguments)
    run_ratios(arguments)
