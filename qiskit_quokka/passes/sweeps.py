"""A sweep slides blocks of up to three wires over a word, and replaces each that has a better fitting equal.

It knows the longest path on both sides of a block, so it judges a replacement by the whole word's depth.
"""

from dataclasses import dataclass, replace

from ..ir.coupling import Edges
from ..kernels import calling as kernels
from ..kernels.packed import ROW, PackedCircuit, edges_for_kernel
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


def sweep(
    kernel: str, part: Slice, edges: Edges, is_reversed: bool, deadline: Deadline, *settings: kernels.Input
) -> tuple[Swept, kernels.Outputs]:
    """Runs a sweep's kernel, and gives its further outputs too. Past the deadline it replaces nothing more."""
    if is_reversed:
        part = part.reversed()
    inputs = (part.arrivals, part.tails, *edges_for_kernel(edges))
    outputs = part.word.legend.call(kernel, part.word.rows, *inputs, *settings, deadline=deadline)
    word = PackedCircuit(outputs.array(ROW), part.word.legend, part.word.phase + outputs.real())
    tally = Tally(tried=outputs.integer(), improved=outputs.integer())
    return Swept(word.reversed() if is_reversed else word, tally), outputs


def fit_parities(part: Slice, edges: Edges, deadline: Deadline, seed: int = 0, heat: int = 0) -> Swept:
    """Gives each block of CX and phases the gates that best fit its wires' times, backwards and then forwards.

    With some heat it also takes seeded replacements that fit a little worse, though none that deepens the word.
    """
    tally = Tally()
    for is_reversed in (True, False):
        swept, _ = sweep("sweep_parities", part, edges, is_reversed, deadline, seed, heat)
        part = replace(part, word=swept.word)
        tally += swept.tally
    return Swept(part.word, tally)
