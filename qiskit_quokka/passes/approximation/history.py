"""What became of the runs of a plan, as stages for the trail."""

from collections.abc import Callable, Sequence

from ...algebra.quaternions import Quaternion
from ...construction.rotations.magnitude import Match
from ...ir.operations import KnownZero, Operation, PauliRotation
from ...ir.pauli import PauliString
from ..stages import Part, Replacement, Stage
from .plans import Plan
from .residuals import PartialMatch, residuals_of
from .runs import Run

_Z = Quaternion(0.0, 0.0, 0.0, 1.0)


def _rotation(wire: int, frame: Quaternion, angle: float) -> PauliRotation:
    """The frame is a Clifford, which turns Z into the axis."""
    axis = frame.times(_Z).times(frame.inverse())[1:]
    letter, sign = max(zip("XYZ", axis, strict=True), key=lambda each: abs(each[1]))
    return PauliRotation((wire,), PauliString.from_label(letter), round(sign) * angle)


class History:
    """It is made before any run gets its gates."""

    def __init__(self, plan: Plan) -> None:
        self._plan, circuit = plan, plan.circuit
        self._planned = {run: circuit.operations_of(run) for run in circuit.runs() if run.gates is None}
        self._before: dict[Run, list[Operation]] = {}
        self._after: dict[Run, list[Operation]] = {}

    def add_residuals(self, partial: PartialMatch, match: Match) -> None:
        for run, is_after, frame, angle in residuals_of(partial, match):
            (self._after if is_after else self._before)[run] = [_rotation(run.wire, frame, angle)]

    def stages(self) -> list[Stage]:
        """Residual rotations pass through short sequences, so those come first."""
        circuit = self._plan.circuit
        from_zero = {run for each in circuit.separators if isinstance(each.operation, KnownZero) for run in each.after}

        def first(run: Run) -> Sequence[Part]:
            if run in self._plan.short:
                return [Replacement(self._planned[run], circuit.operations_of(run))]
            if run in from_zero and run in self._before:
                return [Replacement([], self._before[run], zeros=[run.wire]), *self._planned[run]]
            return self._planned[run]

        def rest(run: Run) -> Sequence[Part]:
            final = circuit.operations_of(run)
            if run in self._plan.short:
                return final
            with_residuals = [*self._before.get(run, ()), *self._planned[run], *self._after.get(run, ())]
            clean = {wire for each in circuit.replacements.get(run, ()) for wire in each.wires} - {run.wire}
            return [Replacement(with_residuals, final, clean)]

        def parts(of_inexact: Callable[[Run], Sequence[Part]]) -> list[Part]:
            listed = circuit.listed(lambda run: of_inexact(run) if run in self._planned else circuit.operations_of(run))
            return [part for part in listed if not isinstance(part, KnownZero)]

        return [
            *circuit.stages,
            Stage("short sequences", lambda: parts(first)),
            Stage("the runs' sequences", lambda: parts(rest)),
        ]
