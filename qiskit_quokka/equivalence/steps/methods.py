"""The methods that a piece goes down, until one has an answer. Each limits its own work."""

from .bodies import by_bodies
from .boolean.constructions import by_basis_states
from .boolean.frames import by_eigenstates
from .context import Method
from .core_gates import by_core_gates
from .dense import by_matrices
from .exact import by_decision
from .fallbacks import by_outcomes
from .idle_ancillas import by_idle_ancillas
from .pair_blocks import by_pair_blocks
from .reordering import by_reordering
from .rotation_lists import by_rotation_lists
from .runs import by_runs
from .sources import by_definition
from .states import by_state_vector

METHODS: tuple[Method, ...] = (
    by_reordering,
    by_runs,
    by_bodies,
    by_core_gates,
    by_matrices,
    by_outcomes,
    by_state_vector,
    by_definition,
    by_idle_ancillas,
    by_eigenstates,
    by_rotation_lists,
    by_pair_blocks,
    by_basis_states,
    by_decision,
)
SHORT_CUTS: tuple[Method, ...] = (by_core_gates,)
"""They cost as much for many steps as for one, so they are tried on a row of steps first."""
