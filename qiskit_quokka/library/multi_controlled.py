"""An X under n controls: 8n − 9 T gates with one clean qubit, 8n − 8 with n/2 borrowed, and under 16n with one.

With measurements and n − 1 clean qubits it is 4n − 4.

A Toffoli that is undone later needs its phases right only in the pair (Maslov, arXiv:1508.03273). A borrowed qubit
shows an AND by whether it changes, so what it controls is done twice (Barenco and others, quant-ph/9503016).
"""

import math
from collections.abc import Sequence

from ..ir.circuit import Gate
from ..ir.operations import And
from .conjunction import conjunction
from .gates import Operations, ccx, cx, h, inverse, on_one, rz, within, x
from .workspace import Workspace


def _is_measured(controls: Sequence[int], workspace: Workspace) -> bool:
    """Whether the last AND is best on a clean qubit too: a measurement undoes it, so it takes 4 T gates in all."""
    return workspace.measures and 1 < len(controls) <= len(workspace.clean) + 1


def mcx(controls: Sequence[int], target: int, workspace: Workspace) -> Operations | None:
    """Exact. None with three controls or more and no spare qubit, where no Clifford+T circuit is."""
    if _is_measured(controls, workspace):
        compute, (product,), _ = conjunction(controls, workspace.clean, factors=1)
        return within(compute, [cx(product, target)])
    if len(controls) <= 2:
        return [Gate(("x", "cx", "ccx")[len(controls)], (*controls, target))]
    if workspace.clean:
        compute, (first, second), _ = conjunction(controls, workspace.clean, factors=2)
        return within(compute, [ccx(first, second, target)])
    return _on_borrowed(controls, target, workspace) if workspace.borrowed else None


def and_into_zero(controls: Sequence[int], target: int, workspace: Workspace) -> Operations | None:
    """An ``mcx`` for a target that is 0. Its inverse clears a target that holds the AND."""
    if len(controls) < 2 or not (workspace.clean or len(controls) == 2):
        return mcx(controls, target, workspace)
    compute, (first, second), _ = conjunction(controls, workspace.clean, factors=2)
    return within(compute, [And((first, second, target), is_clean=True)])


def toggle(controls: Sequence[int], target: int, workspace: Workspace) -> Operations:
    """An ``mcx`` up to phases, which may leave the controls and the spare qubits changed. Its inverse must follow."""
    if len(controls) < 2:
        return [cx(controls[0], target) if controls else x(target)]
    if _is_measured(controls, workspace):
        compute, (product,), _ = conjunction(controls, workspace.clean, factors=1)
        return [*compute, cx(product, target)]
    if len(controls) == 2 or workspace.clean:
        compute, (first, second), _ = conjunction(controls, workspace.clean, factors=2)
        return [*compute, And((first, second, target))]
    if len(controls) <= _reach(len(workspace.borrowed) + 1, workspace):
        return _chain(controls, [*workspace.borrowed, target], workspace)
    return workspace.cheapest(_commutator(controls, target, workspace), mcx(controls, target, workspace))


def flip_where_changed(
    controls: Sequence[int], source: int, target: int, workspace: Workspace
) -> tuple[Operations, Operations]:
    """What goes before and after some operations, to flip the target where they flip the source and the controls are 1.

    It is right up to phases, and takes 4 T for each of its one or two controls. The operations must leave the target
    and the controls alone.
    """
    if workspace.has_toffoli:
        (control,) = controls
        return [And((source, control, target))], [And((source, control, target), is_inverse=True)]
    outer, turn = _turn(controls, source, target)
    return [*outer, *turn, cx(source, target)], [cx(source, target), *inverse(turn), *outer]


def _turn(controls: Sequence[int], source: int, target: int) -> tuple[Operations, Operations]:
    """Gates within which an X on the target flips it only under one control, or unless under two.

    For two, a CX from the source is given first, which makes up the difference.
    """

    def exchange_x_and_y(control: int) -> Operations:
        return [Gate("t", (target,)), cx(control, target), Gate("tdg", (target,))]

    if len(controls) == 1:
        return [], [h(target), *exchange_x_and_y(controls[0])]
    return [cx(source, target)], [h(target), *exchange_x_and_y(controls[0]), h(target), *exchange_x_and_y(controls[1])]


def _reach(links: int, workspace: Workspace) -> int:
    """The most controls of a chain."""
    return 1 + links * (1 if workspace.has_toffoli else 2)


def _chain(controls: Sequence[int], links: Sequence[int], workspace: Workspace) -> Operations:
    """Flips the last link by the AND of the controls. Each link changes where the one before it does."""
    source, *rest = controls
    links = [*links[:-1][: len(rest) - 1], links[-1]]
    operations: Operations = []
    for place, link in enumerate(links):
        count = 2 if len(rest) > len(links) - place else 1
        taken, rest = rest[:count], rest[count:]
        if place:
            before, after = flip_where_changed(taken, source, link, workspace)
            operations = [*before, *operations, *after]
        elif count == 1:
            operations = [And((source, taken[0], link))]
        else:
            outer, turn = _turn(taken, source, link)
            operations = [*outer, *within(turn, [cx(source, link)])]
        source = link
    return operations


def _on_borrowed(controls: Sequence[int], target: int, workspace: Workspace) -> Operations:
    """A chain takes as many controls as it can. Where its last link changes they are 1, and hold the others' ANDs."""
    count = min(len(controls) - 1, _reach(len(workspace.borrowed), workspace))
    link = workspace.borrowed[0]
    chain = _chain(controls[:count], [*workspace.borrowed[1:], link], workspace)
    compute, (factor,), used = conjunction(controls[count:], controls[:count], factors=1)
    # Those qubits are clean only where it matters, so their ANDs have phases like any other.
    compute = [*map(x, used), *(And(each.wires) if isinstance(each, And) else each for each in compute)]
    if workspace.has_toffoli:
        first = second = within(compute, [ccx(link, factor, target)])
        return [*within(chain, first), *second]
    # Of the seven phases of a CCZ, the three without the link are the same both times.
    phases: Operations = []
    for key, control in (("t", factor), ("tdg", target), ("t", factor), ("tdg", target)):
        phases += [Gate(key, (link,)), cx(control, link)]
    return within([h(target)], [*within(chain, within(compute, phases)), *within(compute, inverse(phases))])


def _commutator(controls: Sequence[int], target: int, workspace: Workspace) -> Operations:
    return within(on_one("h", target), rz_by_halves(controls, target, math.pi, workspace))


def rz_by_halves(controls: Sequence[int], target: int, angle: float, workspace: Workspace) -> Operations:
    """A controlled Rz in which each half of the controls borrows the other (Vale and others, arXiv:2302.06377)."""
    middle = len(controls) // 2
    first, second = controls[:middle], controls[middle:]
    flips = [mcx(first, target, workspace.lending(*second)), mcx(second, target, workspace.lending(*first))]
    operations: Operations = []
    for flip, sign in zip(flips * 2, (-1, 1, -1, 1), strict=True):
        assert flip is not None
        operations += [*flip, rz(sign * angle / 4, target)]
    return operations
