"""The forms that the pass takes within the stages and the preset."""

from collections.abc import Collection
from typing import Any

from ..errors import ImpossibleError
from ..ir.circuit import Kind
from ..ir.coupling import Edges
from ..passes.approximation.approximate import Allowance
from ..passes.approximation.inexact import Piece
from ..pipeline.efforts import EFFORTS, Effort
from .resynthesis import QuokkaResynthesis

_MANY_T_GATES = 5000


class QuietResynthesis(QuokkaResynthesis):
    """Within a stage, what is left outside the gate set is expected, and other passes see to it."""

    def _warn_of_leftovers(self, counts: dict[str, int]) -> None:
        pass

    def _shortening_effort(self) -> Effort:
        """The words of rotations are at or near their shortest, so a thorough search through many gains nothing."""
        earlier = self.property_set["quokka"]
        if earlier and earlier["infidelity_bound"] and earlier["t_count_after"] > _MANY_T_GATES:
            return EFFORTS[min(self._options.effort, 2)]
        return super()._shortening_effort()

    def _publish(self, report: dict[str, Any]) -> None:
        """An earlier stage saw the circuit first, and it alone approximated."""
        if earlier := self.property_set["quokka"]:
            report |= {
                name: earlier[name] for name in earlier if name.endswith("_before") or name == "infidelity_bound"
            }
        super()._publish(report)


class RotationTranslation(QuietResynthesis):
    """Gives each rotation the same distance to spend, and leaves the costly shortening to the next stage."""

    def __init__(self, distance: float, **keywords: Any) -> None:
        super().__init__(**keywords)
        self._distance = distance

    def _allowance(self) -> Allowance:
        return Allowance(distance=self._distance, is_per_rotation=True)

    def _shortening_effort(self) -> Effort:
        return EFFORTS[0]

    def _publish(self, report: dict[str, Any]) -> None:
        self.property_set["quokka"] = report


class FirstResynthesis(QuokkaResynthesis):
    """The preset's pass before layout. It alone may approximate, so what it leaves must be among ``supported``."""

    def __init__(self, supported: Collection[str], is_routed_later: bool, **keywords: Any) -> None:
        super().__init__(**keywords)
        self._supported, self._is_routed_later = frozenset(supported), is_routed_later

    def _edges_for(self, piece: Piece) -> Edges:
        """A pair that did not interact before could cost swaps, or spoil a layout that needed none."""
        if not self._is_routed_later or self._options.objective != "depth":
            return piece.edges
        pairs = {step.wires for step in piece.word.operations if len(step.wires) == 2 and step.kind is Kind.GATE}
        return frozenset(edge for a, b in pairs for edge in ((a, b), (b, a)))

    def _warn_of_leftovers(self, counts: dict[str, int]) -> None:
        if unsupported := {name: count for name, count in counts.items() if name not in self._supported}:
            raise ImpossibleError(self._describe_leftovers(unsupported))
