"""Every option, once, with its default, its check and its help."""

import math
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Any, TypeVar

import numpy as np
from qiskit.circuit import Gate
from qiskit.transpiler import CouplingMap

from .algebra.tolerances import EXACT_INFIDELITY, ROUNDING_INFIDELITY
from .errors import InvalidInputError, unknown_name
from .ir.coupling import Edges
from .ir.objectives import OBJECTIVES, Objective
from .ir.specification import UP_TO, UpTo

GateSetLike = Iterable[str | Gate]
CouplingLike = CouplingMap | Iterable[Sequence[int]] | None

ENCODINGS = ("auto", "cb", "pb", "pb-linear-cyclic")

_Check = Callable[[str, Any], Any]
_Options = TypeVar("_Options", bound="Options")


def _number(kind: type, least: float, most: float, expected: str, *, optional: bool = True) -> _Check:
    def check(name: str, value: Any) -> Any:
        if value is None and optional:
            return None
        is_number = isinstance(value, Integral if kind is int else Real) and not isinstance(value, bool)
        if not is_number or not least <= value <= most:
            raise InvalidInputError(f"{name} must be {expected}{', or None' if optional else ''}, but is {value!r}.")
        return None if value == math.inf else kind(value)

    return check


def _one_of(*choices: str) -> _Check:
    def check(name: str, value: Any) -> Any:
        if not isinstance(value, str) or value not in choices:
            raise unknown_name(name, value, choices)
        return value

    return check


def _gates(name: str, value: Any) -> Any:
    if isinstance(value, str) or not isinstance(value, Iterable):
        raise InvalidInputError(f"{name} must be a list of names or gates, such as ['h', 't', 'cx'], not {value!r}.")
    # A set's order differs from process to process, and the order breaks ties.
    return tuple(sorted(value, key=str) if isinstance(value, set | frozenset) else value)


def _edges(name: str, value: Any) -> Edges:
    if value is None:
        return None
    try:
        edges: list[Any] = [(a, b) for a, b in (value.get_edges() if isinstance(value, CouplingMap) else value)]
        if all(a != b for a, b in edges) and all(isinstance(q, Integral) and int(q) >= 0 for e in edges for q in e):
            return frozenset((int(a), int(b)) for a, b in edges)
    except (TypeError, ValueError):
        pass
    raise InvalidInputError(f"{name} must be a CouplingMap or pairs of distinct qubits like [(0, 1)], not {value!r}.")


def _qubits(name: str, value: Any) -> tuple[int, ...]:
    listed = None if isinstance(value, str | bytes) or not isinstance(value, Iterable) else list(value)
    if listed is None or not all(isinstance(q, Integral) and not isinstance(q, bool) and int(q) >= 0 for q in listed):
        raise InvalidInputError(f"{name} must be a list of the indices of qubits, such as [2, 3], not {value!r}.")
    if len(set(listed)) < len(listed):
        raise InvalidInputError(f"{name} names a qubit twice in {listed}; name each once.")
    return tuple(sorted(map(int, listed)))


def check_flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InvalidInputError(f"{name} must be True or False, not {value!r}.")
    return bool(value)


def _solver(name: str, value: Any) -> str:
    if not isinstance(value, str | os.PathLike):
        raise InvalidInputError(f"{name} must be a back end's name or the path of a d4Max executable, not {value!r}.")
    return str(os.fspath(value))


def _option(default: Any, check: _Check, parse: Callable[[str], Any], text: str) -> Any:
    return field(default=default, metadata={"check": check, "parse": parse, "help": text})


def names(text: str) -> list[str]:
    return text.replace(",", " ").split()


def indices(text: str) -> list[int]:
    return [int(index) for index in names(text)]


def pairs(text: str) -> list[list[int]]:
    return [[int(qubit) for qubit in pair.split("-")] for pair in names(text)]


check_depth = _number(int, 0, 10_000, "a whole number from 0 to 10000", optional=False)
_check_seconds = _number(float, 0, math.inf, "a number of seconds, zero or more")


@dataclass(frozen=True)
class Options:
    """What every job takes."""

    epsilon: float = _option(
        0.0, _number(float, 0, 1, "a number from 0 to 1", optional=False), float, "the infidelity that is allowed"
    )
    timeout: float | None = _option(None, _check_seconds, float, "seconds for the whole job")
    memory_limit: float | None = _option(
        None, _number(float, 1, 1e9, "a number of MiB, 1 or more"), float, "MiB for the solver's tables"
    )
    threads: int | None = _option(None, _number(int, 1, 1024, "from 1 to 1024"), int, "the solver's threads")

    def __post_init__(self) -> None:
        for option in fields(self):
            object.__setattr__(self, option.name, option.metadata["check"](option.name, getattr(self, option.name)))

    @classmethod
    def from_keywords(cls: type[_Options], keywords: Mapping[str, Any], also: Sequence[str] = ()) -> _Options:
        """``also`` names the caller's other arguments, for the error's suggestion."""
        known = [option.name for option in fields(cls)]
        for name in keywords:
            if name not in known:
                raise unknown_name("option", name, [*known, *also])
        return cls(**keywords)

    @property
    def approximates(self) -> bool:
        return self.epsilon >= EXACT_INFIDELITY

    @property
    def tolerance(self) -> float:
        return max(self.epsilon, EXACT_INFIDELITY)


@dataclass(frozen=True)
class SolverOptions(Options):
    solver: str = _option("bundled", _solver, str, "a registered back end, or the path of a d4Max executable")


@dataclass(frozen=True)
class EquivalenceOptions(SolverOptions):
    encoding: str = _option("auto", _one_of(*ENCODINGS, "pb-linear"), str, f"{', '.join(ENCODINGS)} or pb-linear")
    clean: tuple[int, ...] = _option((), _qubits, indices, "the qubits that start in |0>, as in 2,3")


@dataclass(frozen=True)
class CircuitOptions(Options):
    """What every job takes that makes a circuit."""

    gate_set: tuple[str | Gate, ...] = _option(
        ("h", "s", "sdg", "t", "tdg", "cx"), _gates, names, "the gates of the result, as in h,t,tdg,cx"
    )
    coupling_map: Edges = _option(None, _edges, pairs, "the directed pairs that may interact, as in 0-1,1-2")
    objective: Objective = _option("depth", _one_of(*OBJECTIVES), str, f"what to minimise: {', '.join(OBJECTIVES)}")


@dataclass(frozen=True)
class SynthesisOptions(CircuitOptions, SolverOptions):
    timeout: float | None = _option(60.0, _check_seconds, float, "seconds for the whole job")
    encoding: str = _option("auto", _one_of(*ENCODINGS), str, f"{', '.join(ENCODINGS)} (the last is exact only)")
    max_depth: int | None = _option(
        None, _number(int, 0, 1e9, "a whole number, zero or more"), int, "the greatest depth that is accepted"
    )
    work: float | None = _option(
        None, _number(float, 0, 1e15, "from 0 to 1e15"), float, "the matrix products that one depth may take"
    )
    ancillas: int = _option(
        0, _number(int, 0, 5, "from 0 to 5", optional=False), int, "more qubits, which start and end in |0>"
    )
    up_to: UpTo = _option("phase", _one_of(*UP_TO), str, "phase, or relative_phase for a phase on each column")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.encoding == "pb-linear-cyclic" and self.epsilon > 0:
            raise InvalidInputError(
                f"The encoding 'pb-linear-cyclic' is exact only, but epsilon is {self.epsilon}; use 'cb' or 'pb'."
            )

    @property
    def approximates(self) -> bool:
        return self.epsilon > 0

    @property
    def tolerance(self) -> float:
        return self.epsilon or EXACT_INFIDELITY


@dataclass(frozen=True)
class PassOptions(CircuitOptions, SolverOptions):
    encoding: str = _option("auto", _one_of(*ENCODINGS), str, f"of the blocks: {', '.join(ENCODINGS)}")
    effort: int = _option(2, _number(int, 0, 3, "0, 1, 2 or 3", optional=False), int, "from 0 (fastest) to 3")
    clean: tuple[int, ...] = _option((), _qubits, indices, "the qubits that start in |0>, as in 2,3")
    ancillas: int = _option(
        0,
        _number(int, 0, 100_000, "a whole number from 0 to 100000", optional=False),
        int,
        "the most qubits that may be added; they start and end in |0>",
    )
    feed_forward: bool = _option(
        False, check_flag, bool, "measure clean qubits and correct by the outcome, to save T gates"
    )
    verify: bool = _option(False, check_flag, bool, "check the result against the input, and give none if that fails")

    @property
    def approximates(self) -> bool:
        return self.epsilon >= ROUNDING_INFIDELITY
