"""The public functions: is one circuit the other, and how near is it?"""

from typing import Any

from qiskit.circuit import QuantumCircuit

from ..errors import InvalidInputError
from ..frontend.given import GivenUnitary, TargetLike
from ..limits import Deadline
from ..options import EquivalenceOptions
from .black_boxes import all_boxes
from .comparer import Comparer
from .measurements import is_measurement
from .miter import miter
from .sides import Sides, read_sides


def _comparable_sides(a: GivenUnitary, b: GivenUnitary) -> Sides:
    sides = read_sides(a, b, as_transpiled=False)
    if len({any(map(is_measurement, all_boxes(side.events))) for side in (sides.a, sides.b)}) > 1:
        raise InvalidInputError(
            "One side has measurements and the other has none; measure both, or use remove_final_measurements."
        )
    return sides


def _cancel_as_defined(a: GivenUnitary, b: GivenUnitary, sides: Sides) -> bool:
    """A gate with many controls is read as Toffoli gates, which hides that the other side spells out its definition."""
    if not sides.has_borrowed or sides.is_routed:
        return False
    try:
        return not miter(a.gates, b.gates)[0]
    except InvalidInputError:
        return False


def equivalent(a: TargetLike, b: TargetLike, epsilon: float = 0.0, encoding: str = "auto", **options: Any) -> bool:
    """Whether two circuits, gates or matrices are equal up to a phase, to within the infidelity ``epsilon``.

    Layouts are honoured, and final measurements are compared with the bits that they write. Other operations without
    a matrix must stand in both circuits, and unbound parameters get a fixed random value for each name.

    ``encoding`` is "auto", "cb", "pb", "pb-linear" or "pb-linear-cyclic". The linear ones bound the infidelity, and
    where ``epsilon`` lies between their bounds, a cyclic count decides. ``options`` are ``timeout`` (none by default),
    ``solver``, ``memory_limit`` and ``threads``, as for :func:`synthesize`.
    """
    checked = EquivalenceOptions.from_keywords({"epsilon": epsilon, "encoding": encoding, **options})
    deadline = Deadline.after(checked.timeout)
    targets = GivenUnitary(a), GivenUnitary(b)
    sides = _comparable_sides(*targets)
    return _cancel_as_defined(*targets, sides) or Comparer(sides, checked, deadline).are_equivalent()


def fidelity(a: TargetLike, b: TargetLike, encoding: str = "auto", **options: Any) -> float:
    """|tr(A†B)|² / 4ⁿ. ``encoding`` is "auto", "cb" or "pb", and ``options`` are those of :func:`equivalent`."""
    checked = EquivalenceOptions.from_keywords({"encoding": encoding, **options})
    if "linear" in checked.encoding or "epsilon" in options:
        wrong = "epsilon" if "epsilon" in options else f"the encoding {encoding!r}"
        raise InvalidInputError(f"A fidelity needs 'cb' or 'pb' and no tolerance; {wrong} is for equivalent().")
    deadline = Deadline.after(checked.timeout)
    return 1 - Comparer(_comparable_sides(GivenUnitary(a), GivenUnitary(b)), checked, deadline).infidelity()


def is_faithful(given: QuantumCircuit, result: QuantumCircuit, **options: Any) -> bool:
    """As :func:`equivalent`, for the result of the pass, which takes a gate by its definition."""
    checked = EquivalenceOptions.from_keywords(options)
    deadline = Deadline.after(checked.timeout)
    if not given.num_qubits:  # nothing but classical operations, which the pass leaves alone
        return bool(given.data == result.data)
    return Comparer(
        read_sides(GivenUnitary(given), GivenUnitary(result), as_transpiled=True), checked, deadline
    ).are_equivalent()
