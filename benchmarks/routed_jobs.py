"""The job of `routed`, which an earlier release runs too."""

from collections.abc import Sequence

from qiskit.transpiler import CouplingMap, PassManager

from qiskit_quokka import QuokkaResynthesis

from .released import from_qpy, to_qpy

Edges = list[tuple[int, int]]


def compile_on_maps(circuits: bytes, maps: Sequence[Edges]) -> bytes:
    managers = [PassManager([QuokkaResynthesis(coupling_map=CouplingMap(edges))]) for edges in maps]
    return to_qpy([manager.run(each) for manager, each in zip(managers, from_qpy(circuits), strict=True)])
