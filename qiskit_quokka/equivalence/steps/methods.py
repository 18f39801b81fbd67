"""The methods that a piece goes down, until one has an answer. Each limits its own work."""

from .context import Method
from .dense import by_matrices
from .exact import by_decision
from .pair_blocks import by_pair_blocks
from .reordering import by_reordering
from .rotation_lists import by_rotation_lists
from .runs import by_runs

METHODS: tuple[Method, ...] = (
    by_reordering,
    by_runs,
    by_matrices,
    by_rotation_lists,
    by_pair_blocks,
    by_decision,
)
