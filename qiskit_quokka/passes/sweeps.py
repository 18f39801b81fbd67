"""A sweep slides blocks of up to three wires over a word, and replaces each that has a better fitting equal.

It knows the longest path on both sides of a block, so it judges a replacement by the whole word's depth.
"""

from dataclasses import dataclass, replace

from ..ir.coupling import Edges
from ..kernels.packed import PackedCircuit
from ..kernels.sweeps import sweep_parities
from ..limits import Deadline
from .slices import Slice


@dataclass(frozen=True)
class Tally:
    """Counts of blocks."""

    tried: int = 0
    improved: int = 0
    proven: int = 0
    """Those that got a word of least depth from the solver."""

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(self.tried + other.tried, self.improved + other.improved, self.proven + other.proven)


@dataclass(frozen=True)
class Swept:
    word: PackedCircuit
    tally: Tally


def fit_parities(part: Slice, edges: Edges, deadline: Deadline, seed: int = 0, heat: int = 0) -> Swept:
    """Gives each block of CX and phases the gates that best fit its wires' times, backwards and then forwards.

    With some heat it also takes seeded replacements that fit a little worse, though none that deepens the word.
    """
    tally = Tally()
    for is_reversed in (True, False):
        swept = sweep_parities(
            part.word,
            arrivals=part.arrivals,
            tails=part.tails,
            edges=edges,
            is_reversed=is_reversed,
            seed=seed,
            heat=heat,
            deadline=deadline,
        )
        part = replace(part, word=swept.circuit)
        tally += Tally(swept.tried, swept.improved)
    return Swept(part.word, tally)
