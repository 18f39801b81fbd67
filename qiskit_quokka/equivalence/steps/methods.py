"""The methods that a piece goes down, until one has an answer. Each limits its own work."""

from .context import Method
from .dense import by_matrices
from .exact import by_decision
from .reordering import by_reordering

METHODS: tuple[Method, ...] = (
    by_reordering,
    by_matrices,
    by_decision,
)
