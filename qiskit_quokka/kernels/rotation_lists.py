"""A region as a list of π/8 Pauli rotations: shortened by TODD, and built into gates again.

The headers in native/kernels/src/tcount explain each step.
"""

from dataclasses import dataclass
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..ir.circuit import Circuit
from ..ir.core import CORE
from ..limits import Deadline
from . import calling as kernels
from .packed import ROW, PackedCircuit

_PAULI = np.dtype([("x", np.uint64), ("z", np.uint64), ("quarters", np.int64)])
_NOISES = (0.5, 2.0, 4.0, 20.0)
"""The tries take these in turn, from nearly greedy to nearly random."""
_LEAST_WORK_PER_TRY = 1e4
"""What a try is charged at least, so that tries on a tiny list come to an end."""


@dataclass(frozen=True, eq=False)
class RotationList:
    source: PackedCircuit
    rotations: NDArray[Any]
    quarter_turns: NDArray[Any]
    sixteenths: int

    @staticmethod
    def of(circuit: Circuit) -> "RotationList":
        """From core gates on up to 64 wires."""
        source = PackedCircuit.of(circuit, CORE)
        return RotationList.read(
            source, kernels.call("list_rotations", source.rows, source.legend.wire_count, is_brief=True)
        )

    @property
    def for_kernel(self) -> tuple[kernels.Input, ...]:
        return self.rotations, self.quarter_turns, self.sixteenths

    @staticmethod
    def read(source: PackedCircuit, outputs: kernels.Outputs) -> "RotationList":
        return RotationList(source, outputs.array(_PAULI), outputs.array(_PAULI), outputs.integer())


class Shortened(NamedTuple):
    rotations: RotationList
    work_spent: float


def shorten_rotations(given: RotationList, *, seed: int, noise: float, work: float, deadline: Deadline) -> Shortened:
    """One try of TODD, whose choices are the more random the greater the noise."""
    outputs = kernels.call("shorten_rotations", *given.for_kernel, seed, float(noise), float(work), deadline=deadline)
    work_spent = outputs.real()
    return Shortened(RotationList.read(given.source, outputs), work_spent)


def shortest_list(given: RotationList, work: float, patience: int, deadline: Deadline) -> RotationList:
    """The best of random tries, which end with the work or once so many in a row have gained nothing."""
    best, last_gain = given, 0
    for seed in count():
        if work <= 0 or seed - last_gain >= patience or deadline.passed:
            break
        noise = _NOISES[seed % len(_NOISES)]
        found, work_spent = shorten_rotations(given, seed=seed, noise=noise, work=work, deadline=deadline)
        work -= max(work_spent, _LEAST_WORK_PER_TRY)
        if len(found.rotations) < len(best.rotations):
            best, last_gain = found, seed
    return best


@dataclass(frozen=True)
class Network:
    """How the gates are chosen."""

    is_layered: bool
    """Whether the T gates stand in few layers, at the price of more CX."""
    seed: int
    foresight: float
    """The factor by which a string counts less for each rotation in the chain that blocks it."""
    impatience: float
    """The price of a layer's delay, in wires of strings."""


def build(rotations: RotationList, network: Network, deadline: Deadline) -> PackedCircuit:
    """Equal to the list's source. Raises TimeoutError."""
    source = rotations.source
    settings = (network.seed, network.is_layered, float(network.foresight), float(network.impatience))
    inputs = (source.rows, source.legend.wire_count, *rotations.for_kernel, *settings)
    outputs = kernels.call("build_network", *inputs, deadline=deadline)
    return PackedCircuit(outputs.array(ROW), source.legend, source.phase + outputs.real())
