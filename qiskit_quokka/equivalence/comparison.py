"""The public functions: is one circuit the other, and how near is it?"""

import logging
from collections.abc import Iterable, Iterator
from dataclasses import replace
from enum import Enum, auto
from typing import Any

from qiskit.circuit import QuantumCircuit

from ..algebra.tolerances import EXACT_INFIDELITY
from ..errors import InvalidInputError
from ..frontend.given import GivenUnitary, TargetLike
from ..limits import Deadline
from ..options import EquivalenceOptions
from .black_boxes import all_boxes, boxes_in
from .comparer import Comparer
from .feed_forward import with_feed_forward_deferred
from .measurements import is_measurement, split_final_measurements
from .miter import miter
from .parameters import sampled_values
from .reading import Reading
from .sides import Sides, read_sides

_log = logging.getLogger("qiskit_quokka")

WHY_NOT_SHOWN = (
    "control flow, resets, opaque gates and measurements in the middle are compared one by one, so circuits that "
    "differ there may still do the same"
)


class Finding(Enum):
    EQUIVALENT = auto()
    DIFFERENT = auto()
    NOT_SHOWN = auto()
    """No way was found to match the black boxes."""


def _has_boxes(sides: Sides) -> bool:
    return any(boxes_in(split_final_measurements(side).side.events) for side in (sides.a, sides.b))


def _is_conclusive(sides: Sides) -> bool:
    """Phases before final measurements are only recognised on all inputs at once."""
    return not (boxes_in(sides.a.events + sides.b.events) if sides.clean or sides.records else _has_boxes(sides))


def _check_both_measure(sides: Sides) -> None:
    if len({any(map(is_measurement, all_boxes(side.events))) for side in (sides.a, sides.b)}) > 1:
        raise InvalidInputError(
            "One side has measurements and the other has none; measure both, or use remove_final_measurements."
        )


def _read(a: GivenUnitary, b: GivenUnitary, reading: Reading, clean: tuple[int, ...]) -> Sides:
    return with_feed_forward_deferred(
        read_sides(a, b, reading, clean), 0 if a.circuit is None else a.circuit.num_clbits
    )


def _forms(
    a: GivenUnitary, b: GivenUnitary, reading: Reading, clean: tuple[int, ...], is_exact: bool
) -> Iterator[Sides]:
    """The ways to read two circuits, of which any one can show that they are equal.

    Loops are cheapest to compare body by body. But errors add up or cancel across turns, which only opening them shows.
    """
    closed = _read(a, b, reading, clean)
    if not reading.as_transpiled:
        _check_both_measure(closed)
    if is_exact or not closed.has_for_loops:
        yield from _with_routed(closed)
    if closed.has_for_loops:
        opened = _read(a, b, replace(reading, opens_loops=True), clean)
        yield from _with_routed(opened)
        if not is_exact and _has_boxes(opened):
            yield from _with_routed(closed)


def _with_routed(sides: Sides) -> Iterator[Sides]:
    yield sides
    if not sides.is_routed and _has_boxes(sides):
        yield sides.as_routed()


def _cancel_as_defined(a: GivenUnitary, b: GivenUnitary, sides: Sides) -> bool:
    """A gate with many controls is read as Toffoli gates, which hides that the other side spells out its definition."""
    if sides.clean or not sides.has_borrowed or sides.is_routed:
        return False
    try:
        return not miter(a.gates, b.gates)[0]
    except InvalidInputError:
        return False


def _finding(a: GivenUnitary, b: GivenUnitary, options: EquivalenceOptions, as_transpiled: bool) -> Finding:
    deadline = Deadline.after(options.timeout)
    for values in sampled_values(a.circuit, b.circuit):
        for sides in _forms(a, b, Reading(values, as_transpiled), options.clean, is_exact=options.epsilon == 0):
            if not as_transpiled and _cancel_as_defined(a, b, sides):
                return Finding.EQUIVALENT
            if Comparer(sides, options, deadline).are_equivalent():
                break
            if _is_conclusive(sides):
                return Finding.DIFFERENT
        else:
            _log.warning("The circuits were not shown to be equivalent: %s.", WHY_NOT_SHOWN)
            return Finding.NOT_SHOWN
    return Finding.EQUIVALENT


def compare(a: TargetLike, b: TargetLike, **options: Any) -> Finding:
    """As :func:`equivalent`, but it tells a difference from a lack of proof."""
    checked = EquivalenceOptions.from_keywords(options)
    return _finding(GivenUnitary(a), GivenUnitary(b), checked, as_transpiled=False)


def equivalent(
    a: TargetLike,
    b: TargetLike,
    epsilon: float = 0.0,
    encoding: str = "auto",
    *,
    clean: Iterable[int] = (),
    **options: Any,
) -> bool:
    """Check whether two circuits, gates or matrices are equal up to a global phase, to within ``epsilon``.

    Layouts are honoured, and final measurements are compared with the bits that they write. Other operations without
    a matrix must stand in both circuits. Where they do, False only means "not shown", and a warning is logged. Unbound
    parameters are matched by name, and compared at several fixed random values.

    Args:
        a: The original: a circuit or gate of any width, or a matrix on up to eight qubits.
        b: What is compared with it. Its further qubits start in 0, and must end in 0. Its further bits are not
            compared: it may measure into them and correct by the outcome, and must then do what ``a`` does for every
            outcome.
        epsilon: The infidelity that is allowed, which is 1 minus the :func:`fidelity`.
        encoding: "auto", "cb", "pb", "pb-linear" or "pb-linear-cyclic". The linear ones bound the infidelity, and
            where ``epsilon`` lies between their bounds, a cyclic count decides.
        clean: The indices of qubits that start in 0. Only such inputs are compared.
        **options: ``timeout`` (none by default), ``solver``, ``memory_limit`` and ``threads``, as for
            :func:`synthesize`.

    Returns:
        True if they are equivalent.

    Raises:
        InvalidInputError: An option is malformed, or the two cannot be compared, as when only one is measured.
        OutOfBudgetError: Time or memory ran out before there was an answer.
        SolverError: The solver could not be started, or died.

    Example:
        >>> from qiskit.circuit.library import RZGate, TGate
        >>> from qiskit_quokka import equivalent
        >>> equivalent(TGate(), RZGate(0.785))
        False
        >>> equivalent(TGate(), RZGate(0.785), epsilon=1e-6)
        True
    """
    return compare(a, b, epsilon=epsilon, encoding=encoding, clean=clean, **options) is Finding.EQUIVALENT


def fidelity(a: TargetLike, b: TargetLike, encoding: str = "auto", **options: Any) -> float:
    """Compute the process fidelity ``|tr(A†B)|² / 4ⁿ`` of two circuits, gates or matrices on n qubits.

    With ``clean`` or further qubits of ``b``, the trace is over the allowed inputs, and n counts the other qubits.

    Args:
        a: The original, as for :func:`equivalent`.
        b: What is compared with it.
        encoding: "auto", "cb" or "pb".
        **options: ``clean``, ``timeout``, ``solver``, ``memory_limit`` and ``threads``, as for :func:`equivalent`.

    Returns:
        A number from 0 to 1, which is 1 if they are equal up to a global phase.

    Raises:
        InvalidInputError: An option is malformed, or the two cannot be compared.
        OutOfBudgetError: Time or memory ran out before there was an answer.
        SolverError: The solver could not be started, or died.

    Example:
        >>> from qiskit.circuit.library import IGate, TGate
        >>> from qiskit_quokka import fidelity
        >>> round(fidelity(TGate(), IGate()), 4)
        0.8536
    """
    checked = EquivalenceOptions.from_keywords({"encoding": encoding, **options})
    if "linear" in checked.encoding or "epsilon" in options:
        wrong = "epsilon" if "epsilon" in options else f"the encoding {encoding!r}"
        raise InvalidInputError(f"A fidelity needs 'cb' or 'pb' and no tolerance; {wrong} is for equivalent().")
    deadline = Deadline.after(checked.timeout)
    first, second = GivenUnitary(a), GivenUnitary(b)
    worst, is_bound = 0.0, False
    for values in sampled_values(first.circuit, second.circuit):
        best = 1.0
        for sides in _forms(first, second, Reading(values), checked.clean, is_exact=False):
            best = min(best, Comparer(sides, checked, deadline).infidelity())
            if best <= EXACT_INFIDELITY:
                break
        else:
            is_bound = is_bound or not _is_conclusive(sides)
        worst = max(worst, best)
    if is_bound:
        _log.warning("The fidelity is that of the worst part: %s.", WHY_NOT_SHOWN)
    return 1 - worst


def compare_compiled(given: QuantumCircuit, result: QuantumCircuit, **options: Any) -> Finding:
    """As :func:`compare`, for the result of the pass, which takes a gate by its definition."""
    checked = EquivalenceOptions.from_keywords(options)
    if not given.num_qubits:  # nothing but classical operations, which the pass leaves alone
        return Finding.EQUIVALENT if given.data == result.data else Finding.DIFFERENT
    return _finding(GivenUnitary(given), GivenUnitary(result), checked, as_transpiled=True)
