"""The paper's checks, by weighted model counting. No circuit's full matrix is built."""

from ..encoding.checks import Check, cyclic_formula, linear_formula
from ..encoding.formula import Formula
from ..errors import OutOfBudgetError, SolverError
from ..limits import Deadline
from ..options import EquivalenceOptions
from ..solvers.protocol import Request, ask
from ..solvers.registry import find_backend
from .bounds import Bounds
from .controls import controlled_x
from .miter import Miter
from .tolerances import COUNTED_GATE_INFIDELITY, OUTSIDE_SOLVER_FIDELITY


class ModelCounter:
    """For the gates of a miter, which is the identity if the two circuits are equal."""

    def __init__(self, miter: Miter, options: EquivalenceOptions, deadline: Deadline) -> None:
        self.gates, self.width, self.clean = miter.gates, miter.width, miter.clean
        self.options, self.deadline = options, deadline
        self.backend = find_backend(options.solver)

    def count(self, formula: Formula) -> complex:
        limits = self.options.memory_limit, self.options.threads
        request = Request(
            formula.to_dimacs(), formula.has_complex_weights, None, self.deadline.remaining, None, *limits
        )
        reply = ask(self.backend, request)
        if reply.limit:
            raise OutOfBudgetError(
                f"The count ran into its {reply.limit.value} limit; raise timeout or memory_limit, or try another "
                "encoding."
            )
        return reply.value or 0

    def _beyond_rounding(self, loss: float) -> float:
        """A loss that rounding explains is none."""
        return min(1.0, loss) if loss > COUNTED_GATE_INFIDELITY * len(self.gates) else 0.0

    def infidelity_from(self, formula: Formula, is_squared: bool = False) -> float:
        """The formula counts the trace over 2ⁿ, or its squared modulus."""
        count = self.count(formula)
        fidelity = count.real if is_squared else abs(count) ** 2
        if not -OUTSIDE_SOLVER_FIDELITY < fidelity < 1 + OUTSIDE_SOLVER_FIDELITY:
            raise SolverError(f"The solver {self.options.solver!r} gave the fidelity {fidelity}; try another solver.")
        return self._beyond_rounding(1 - fidelity)

    def trace_formula(self, check: Check) -> Formula:
        """Over the allowed inputs. A CX onto a fresh qubit, which is traced out, projects its control onto 0."""
        projectors = [controlled_x(qubit, fresh) for fresh, qubit in enumerate(sorted(self.clean), self.width)]
        formula = cyclic_formula(check, projectors + self.gates, self.width + len(projectors))
        for _ in projectors:
            formula.scale(4 if check is Check.CYCLIC_PAULI else 2)
        return formula

    def infidelity(self) -> float:
        if not self.gates:
            return 0.0
        check = Check.CYCLIC_PAULI if self.options.encoding == "pb" else Check.CYCLIC_COMPUTATIONAL
        return self.infidelity_from(self.trace_formula(check), check is Check.CYCLIC_PAULI)

    def infidelity_bounds(self) -> Bounds:
        """With W = Σ w·P, a generator's count is 1 - 2·Σ|w|² over the strings that anticommute with it.

        The infidelity is Σ|w|² over all strings but the identity, and each anticommutes with 1 to 2n generators.
        """
        if self.options.encoding == "pb-linear-cyclic" and self.gates:
            loss = (2 * self.width - self.count(cyclic_formula(Check.LINEAR_CYCLIC, self.gates, self.width)).real) / 2
            lower = self._beyond_rounding(loss / (2 * self.width))
            return Bounds(lower, lower * 2 * self.width)
        losses = [0.0]
        for generator in range(2 * self.width):
            losses.append(self._beyond_rounding((1 - self.count(linear_formula(self.gates, generator)).real) / 2))
            if losses[-1] > self.options.tolerance:
                return Bounds(losses[-1], 1)
        return Bounds(max(losses), min(1.0, sum(losses)))

    def is_near_identity(self) -> bool:
        tolerance = self.options.tolerance
        if self.options.encoding not in ("cb", "pb") and not self.clean:  # the linear checks see every input
            lower, upper = self.infidelity_bounds()
            if not lower <= tolerance < upper:
                return upper <= tolerance
        return self.infidelity() <= tolerance
