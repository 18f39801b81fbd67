"""Writes a run of commuting Toffoli gates with as few as the rank of its cubic form allows.

With H gates on its targets, the run is a product of CCZ gates on parities, followed by its Clifford gates.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from ...ir.circuit import relabelled
from ...ir.operations import Operation
from ...kernels.cubic_forms import Ccz
from ...library.gates import Operations, cx, h, within, x
from ...limits import Deadline
from ..ccz_rank import lowest_rank_forms
from .flips import Flip, is_toffoli
from .polynomials import CONSTANT, Polynomial, product_of, sum_of, wires_of

_MOST_WIRES = 64  # the kernel's parities
_MOST_TERMS = 512  # in one gate's product of parities
_LEAST_TOFFOLIS = 3  # two that make one are merged
_MOST_WIRES_PER_TOFFOLI = 2  # in a sparser run, the gates have too little in common for a walk


@dataclass
class _Run:
    """No wire is read in the Z basis and also takes a product."""

    operations: Operations = field(default_factory=list)
    read: set[int] = field(default_factory=set)
    targets: set[int] = field(default_factory=set)
    wires: set[int] = field(default_factory=set)

    def take(self, operation: Operation) -> bool:
        if (flip := Flip.of(operation)) is None or len(self.wires.union(operation.wires)) > _MOST_WIRES:
            return False
        passes_product = len(flip.controls) == 1 and flip.target is not None and flip.controls[0] in self.targets
        read = () if passes_product else flip.controls
        targets = [flip.target] if flip.target is not None and (passes_product or is_toffoli(operation)) else []
        if not (self.targets.isdisjoint(read) and self.read.isdisjoint(targets)):
            return False
        self.operations.append(operation)
        self.read.update(read)
        self.targets.update(targets)
        self.wires.update(operation.wires)
        return True


def at_lowest_rank(operations: Sequence[Operation], steps: float, deadline: Deadline) -> Operations:
    """The runs share the steps of the search."""
    total = sum(map(is_toffoli, operations))
    result: Operations = []
    for run in _runs(operations):
        count = sum(map(is_toffoli, run.operations))
        wires = {wire for each in run.operations if is_toffoli(each) for wire in each.wires}
        is_searched = count >= max(_LEAST_TOFFOLIS, len(wires) / _MOST_WIRES_PER_TOFFOLI) and not deadline.passed
        result += _rebuilt(run, count, steps * count / total, deadline) if is_searched else run.operations
    return result


def _runs(operations: Iterable[Operation]) -> Iterator[_Run]:
    run = _Run()
    for operation in operations:
        if not run.take(operation):
            yield run
            run = _Run()
            if not run.take(operation):
                yield _Run([operation])
    yield run


def _rebuilt(run: _Run, count: int, steps: float, deadline: Deadline) -> Operations:
    wires = sorted(run.wires)
    numbers = {wire: number for number, wire in enumerate(wires)}
    signs = _signs_of(relabelled(run.operations, numbers), {numbers[wire] for wire in run.targets})
    if signs is None:
        return run.operations
    cubic = [[1 << wire for wire in wires_of(monomial)] for monomial in sorted(signs) if monomial.bit_count() == 3]
    monomials = [(a, b, c) for a, b, c in cubic]
    form = min(lowest_rank_forms(monomials, steps, deadline), key=_weight, default=monomials)
    if len(form) >= count:
        return run.operations
    gates: Operations = []
    for term in form:
        if ccz := _on_parities(term):
            gates += ccz
            signs ^= product_of(sum_of(wires_of(parity)) for parity in term)
    for monomial in sorted(signs):
        gates += [Flip(wires_of(monomial)).gate] if monomial else [x(0), Flip((0,)).gate] * 2
    cliffords = [each for each in run.operations if not is_toffoli(each)]
    return [*within([h(wire) for wire in sorted(run.targets)], relabelled(gates, wires)), *cliffords]


def _signs_of(operations: Iterable[Operation], targets: set[int]) -> Polynomial | None:
    """Where the Toffoli gates give -1, in the values at the start, with the targets in the X basis. None if dense."""
    added = defaultdict[int, Polynomial](frozenset)
    signs: Polynomial = frozenset()
    for operation in operations:
        wires, flip = operation.wires, Flip.of(operation)
        values = [sum_of([wire]) ^ added[wire] for wire in wires]
        if is_toffoli(operation):
            if len(values[0]) * len(values[1]) * len(values[2]) > _MOST_TERMS:
                return None
            signs ^= product_of(values)
        elif flip is None:
            continue
        elif flip.target is not None and flip.target not in targets:
            added[flip.target] ^= values[0] if flip.controls else CONSTANT
        elif flip.controls and flip.controls[0] in targets:  # in the X basis, a CX acts the other way
            added[flip.controls[0]] ^= values[1]
    return signs


def _weight(form: Sequence[Ccz]) -> int:
    return sum(parity.bit_count() for term in form for parity in term)


def _on_parities(term: Ccz) -> Operations:
    """Nothing if they are dependent, as their product is then a Clifford."""
    parities, holders = list(term), list[int]()
    summing: Operations = []
    for number in range(len(parities)):
        wires = wires_of(parities[number])
        holder = next((wire for wire in wires if wire not in holders), None)
        if holder is None:
            return []
        holders.append(holder)
        summing += [cx(wire, holder) for wire in wires if wire != holder]
        others = parities[number] ^ 1 << holder
        parities = [parity ^ others if parity >> holder & 1 else parity for parity in parities]
    return within(summing, [Flip(tuple(holders)).gate])
