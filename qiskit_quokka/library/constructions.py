"""The construction for each kind of abstract operation."""

from ..ir.arithmetic import Arithmetic
from ..ir.circuit import Circuit, Gate, Wires, relabelled
from ..ir.operations import Abstract, Controlled, Select
from .arithmetic.constructions import construct_arithmetic
from .controlled import controlled
from .gates import Operations, flips_for, inverse, within
from .multi_controlled import and_into_zero
from .select import select
from .workspace import Workspace

X_GATE: Circuit = Circuit([Gate("x", (0,))])


def construct(operation: Abstract, controls: Wires, workspace: Workspace) -> Operations | None:
    """The operation where all of ``controls`` are 1, on its own wires and spare ones. None if we know no way."""
    if isinstance(operation, Controlled):
        return _of_controlled(operation, controls, workspace)
    if isinstance(operation, Arithmetic):
        return construct_arithmetic(operation, controls, workspace)
    if isinstance(operation, Select):
        cases = {state: _placed(body, operation.written) for state, body in operation.cases.items()}
        return select(operation.wires[: operation.controls], cases, controls, workspace, construct)
    return None


def _placed(body: Circuit, wires: Wires) -> Circuit:
    return Circuit(relabelled(body.operations, wires), body.phase)


def _of_controlled(operation: Controlled, controls: Wires, workspace: Workspace) -> Operations | None:
    own, target = operation.wires[: operation.controls], operation.wires[-1]
    found = None
    if operation.base == X_GATE and target in operation.zeros | operation.zeros_after:
        found = and_into_zero(controls + own, target, workspace)
        found = found if found is None or target in operation.zeros else inverse(found)
    if found is None:
        found = controlled(_placed(operation.base, operation.written), controls + own, workspace, construct)
    return None if found is None else within(flips_for(own, operation.state), found)
