"""The tolerances that only the checker has. As in ``algebra.tolerances``, each name ends in its unit."""

SUMMED_EIGHTHS = 1e-12
"""What is left of a sum of angles that should cancel, in multiples of π/4: a hundred angles, each good to 1e-14."""

CANCELLED_ANGLE = 1e-13
"""What is left of a few angles that cancel, in radians. It is still counted as an error."""

ADJOINT_ENTRY = 1e-15
"""How far a gate's entry is from that of its inverse's adjoint. Each is one sine or cosine, with no product taken."""

FUSED_ENTRY = 1e-12
"""The error of an entry or a singular value of a fused block, which Qiskit may have decomposed numerically."""

COUNTED_GATE_INFIDELITY = 5e-16
"""What each gate adds to the error of a model count: its weights are doubles, and the count is squared."""

SIMULATED_GATE_ANGLE = 1e-15
"""How far rounding turns a state vector, at most, each time that a small matrix is applied to it."""

OUTSIDE_SOLVER_FIDELITY = 1e-6
"""How far outside 0 to 1 a solver's count may lie before it is taken for a fault. Some print only six digits."""

SETTLED_INFIDELITY = 1e-20
"""Bounds that are this near need no refining, unless the tolerance is smaller still."""

RESOLVED_INFIDELITY = 1e-24
"""The least that is told from rounding, as the square of ``FUSED_ENTRY``. It matters for one turn of a long loop."""

MERGED_ENTRY = 2.0**-42
"""Amplitudes that round to the same multiple of this are one leaf of a decision diagram. It is about 2e-13."""

IMPOSSIBLE_OUTCOME_PROBABILITY = 1e-14
"""An outcome that is less likely is taken not to occur. Scaling its branch up would show nothing but rounding."""

MERGED_BRANCH_ANGLE = 1e-11
"""Two branches in decision diagrams that are this near run on as one. It allows for some dozen merged leaves."""
