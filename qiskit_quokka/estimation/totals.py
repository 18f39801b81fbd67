"""What a compiled block costs, and what blocks cost one after another."""

from collections.abc import Hashable, Iterable, Mapping
from typing import NamedTuple

from qiskit.circuit import QuantumCircuit

from .jobs import Job
from .reading import JUMP


class Totals(NamedTuple):
    t_count: int = 0
    t_depth: int = 0
    depth: int = 0
    cx_count: int = 0
    t_count_expected: float = 0.0
    uses_other_qubits: bool = False
    """It borrows some, or takes ancillas, so nothing may run beside it."""

    def repeated(self, times: int) -> "Totals":
        return Totals(*(times * figure for figure in self[:-1]), self.uses_other_qubits)  # type: ignore[arg-type, call-arg]


_T, _ONE_LAYER, _CX = Totals(1, 1, 1), Totals(depth=1), Totals(depth=1, cx_count=1)


def costliest(cases: Iterable[Totals]) -> Totals:
    """Each figure by itself. A branch takes a layer even where nothing runs."""
    return Totals(*map(max, zip(_ONE_LAYER, *cases, strict=True)))


def in_sequence(items: Iterable[tuple[Totals, Iterable[Hashable]]]) -> Totals:
    """Each starts when all of its wires are free, and holds them to its end. So the depths are upper bounds."""
    ends: dict[Hashable, tuple[int, int]] = {}
    floor, t_count, cx_count, expected, uses_others = (0, 0), 0, 0, 0.0, False
    for item, wires in items:
        before = [floor, *(ends.values() if item.uses_other_qubits else [ends.get(wire, floor) for wire in wires])]
        depths, t_depths = zip(*before, strict=True)
        end = max(depths) + item.depth, max(t_depths) + item.t_depth
        if item.uses_other_qubits:
            floor, ends, uses_others = end, {}, True
        for wire in wires:
            ends[wire] = end
        t_count += item.t_count
        cx_count += item.cx_count
        expected += item.t_count_expected
    depths, t_depths = zip(floor, *ends.values(), strict=True)
    return Totals(t_count, max(t_depths), max(depths), cx_count, expected, uses_others)


def of_circuit(circuit: QuantumCircuit) -> Totals:
    """For one with no loops."""

    def items() -> Iterable[tuple[Totals, Iterable[Hashable]]]:
        for each in circuit.data:
            wires = each.qubits + each.clbits
            if each.is_control_flow():
                tested = each.operation.condition[0]
                yield costliest(map(of_circuit, each.operation.blocks)), (*wires, tested)
            elif each.is_directive():
                yield Totals(), wires
            elif each.name in ("t", "tdg"):
                yield _T, wires
            else:
                yield _CX if len(each.qubits) == len(wires) == 2 and each.name != JUMP else _ONE_LAYER, wires

    return in_sequence(items())


def of_job(job: Job, known: Mapping[Job, Totals]) -> Totals:
    """For one whose steps are known. Bits take negative numbers, to tell them from qubits."""
    steps = job.steps or ()
    if job.body.is_branch:
        return costliest(known[step.job] for step in steps)
    return in_sequence(
        (known[inner].repeated(part.times), (*part.qubits, *(~bit for bit in part.clbits))) for inner, part in steps
    )
