"""The public ``encode``: a caller's target as a formula that any d4Max reads."""

from collections.abc import Sequence
from typing import Any

from ..algebra.linalg import Placed
from ..algebra.unitaries import MAX_SYNTHESIS_QUBITS, check_width
from ..encoding.checks import Check
from ..encoding.columns import check_for
from ..encoding.synthesis_formula import SynthesisFormula
from ..errors import unknown_name
from ..frontend.gate_sets import read_gate_set
from ..frontend.given import GivenUnitary, TargetLike
from ..frontend.specifications import partial_entries, specification_of
from ..ir.coupling import edges_within
from ..ir.specification import Specification, UpTo
from ..options import CouplingLike, GateSetLike, SynthesisOptions, check_depth


def encode(
    target: TargetLike,
    depth: int,
    gate_set: GateSetLike = SynthesisOptions.gate_set,
    encoding: str = "cb",
    coupling_map: CouplingLike = None,
    *,
    prune: bool = True,
    ancillas: int = 0,
    up_to: UpTo = "phase",
    **unknown: Any,
) -> SynthesisFormula:
    """Write the search for the circuit of at most ``depth`` layers that is nearest to ``target`` as a weighted CNF.

    A perfect circuit counts 2ⁿ in modulus with "cb", 4ⁿ with "pb" and 2n with "pb-linear-cyclic". For a state, an
    isometry or ancillas, n is the number of input qubits. Only "pb" can leave relative phases free, so there it
    replaces "cb", and counts 2ⁿ.

    Args:
        target: A unitary, state or isometry on up to six qubits, as for :func:`synthesize`.
        depth: The number of layers.
        gate_set: Names or Gate objects.
        encoding: "cb" for the computational basis, or "pb" or "pb-linear-cyclic" for the Pauli basis.
        coupling_map: A CouplingMap, or directed pairs of the target's qubits.
        prune: Whether to add the clauses that forbid redundant circuits, such as a gate and then its inverse.
        ancillas: More qubits, after the target's, that start and end in 0.
        up_to: "phase", or "relative_phase", with which each column of the target may get a phase of its own.
        **unknown: Any other keyword is an error, which names the nearest known one.

    Returns:
        The formula. Its method ``to_dimacs()`` gives the text that a d4Max solver reads.

    Raises:
        InvalidInputError: The target or an option is malformed, or the target is too wide.

    Example:
        >>> from qiskit.circuit.library import TGate
        >>> from qiskit_quokka import encode
        >>> encode(TGate(), depth=2).to_dimacs()[:5]
        'p cnf'
    """
    for name in unknown:
        raise unknown_name("option", name, ("gate_set", "encoding", "coupling_map", "prune", "ancillas", "up_to"))
    options = SynthesisOptions.from_keywords(
        {"gate_set": gate_set, "encoding": encoding, "coupling_map": coupling_map, "ancillas": ancillas, "up_to": up_to}
    )
    unitary = GivenUnitary(target) if partial_entries(target) is None else None
    if unitary is not None:
        check_width(unitary.width, MAX_SYNTHESIS_QUBITS, "encode a part of it")
    closure: Sequence[Placed] | Specification
    if unitary is not None and not options.ancillas and options.up_to == "phase":
        closure, width, check = unitary.inverse_gates, unitary.width, Check.named(options.encoding)
    else:
        closure = specification_of(target, options.ancillas, options.up_to)
        width, check = closure.width, check_for(closure, "auto" if options.encoding == "cb" else options.encoding)
        check_width(width, MAX_SYNTHESIS_QUBITS, "encode a part of it")
    return SynthesisFormula(
        closure,
        width,
        check_depth("depth", depth),
        read_gate_set(options.gate_set),
        edges_within(options.coupling_map, width),
        check,
        bool(prune),
    )
