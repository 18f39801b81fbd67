"""The values at which unbound parameters are compared. A parameter is known by its name, so both sides get the same."""

import cmath
import random
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from qiskit.circuit import ForLoopOp, Operation, Parameter, ParameterExpression, QuantumCircuit
from qiskit.exceptions import QiskitError

from ..errors import InvalidInputError
from ..frontend.definitions import has_parameters, is_from_library

_ARITHMETIC_SAMPLES = 4
"""Sums and products that differ do so nearly everywhere, so these only vary the size of the difference."""
_SAMPLES = 16
"""With functions such as abs, two expressions may agree on whole intervals."""
_DECADES = 2
"""Values are between 10⁻² and 10² in size."""
_MAX_REDRAWS = 200
_LARGEST_ANGLE = 1e6
"""In radians. Rounding would set two ways of computing a much larger one apart."""
_BINDING_ERRORS = (QiskitError, ArithmeticError, RuntimeError, TypeError, ValueError)


@dataclass(frozen=True)
class ParameterValues:
    by_name: Mapping[str, float] = field(default_factory=dict)
    counters: Mapping[Parameter, int] = field(default_factory=dict)
    """Those of the loops that are under way."""

    def in_turn(self, counter: Parameter, value: int) -> "ParameterValues":
        return replace(self, counters={**self.counters, counter: value})

    def _value(self, parameter: Parameter) -> float:
        if parameter in self.counters:
            return self.counters[parameter]
        if parameter.name in self.by_name:
            return self.by_name[parameter.name]
        return random.Random(parameter.name).uniform(0.1, 0.9)  # a definition holds it, and its gate does not say so

    def number(self, value: Any) -> complex:
        if isinstance(value, ParameterExpression):
            value = value.bind({each: self._value(each) for each in value.parameters}).numeric()
        return complex(value)

    def bound(self, operation: Operation) -> Operation:
        if not any(isinstance(value, ParameterExpression) for value in getattr(operation, "params", ())):
            return operation
        holder = QuantumCircuit(operation.num_qubits, operation.num_clbits)
        holder.append(operation, holder.qubits, holder.clbits)
        try:
            return holder.assign_parameters([self._value(each) for each in holder.parameters]).data[0].operation
        except _BINDING_ERRORS as error:
            raise InvalidInputError(
                f"No values were found at which {operation.name!r} has real angles, given {operation.params}; bind "
                "the parameters with assign_parameters."
            ) from error


def _expressions(circuit: QuantumCircuit, counters: frozenset[Parameter]) -> Iterator[ParameterExpression]:
    """Those with parameters, but with no loop's counter."""
    if not circuit.num_parameters:
        return
    values = [circuit.global_phase]
    for instruction in circuit.data:
        if instruction.is_standard_gate():
            values += instruction.params
            continue
        source = instruction.operation
        if instruction.is_control_flow():
            counter = source.params[1] if isinstance(source, ForLoopOp) else None
            for body in source.blocks:
                yield from _expressions(body, counters | {counter} if isinstance(counter, Parameter) else counters)
        elif has_parameters(source):
            values += source.params
            base = getattr(source, "base_op", source)
            if not is_from_library(base) and getattr(base, "definition", None) is not None:
                yield from _expressions(base.definition, counters)
    for value in values:
        if isinstance(value, ParameterExpression) and value.parameters and counters.isdisjoint(value.parameters):
            yield value


def _shared_names(ours: set[str], theirs: set[str]) -> dict[str, str]:
    """OpenQASM 3 cannot spell θ[0], and has _θ_0_ for it. Two names that have no other partner become one."""
    spellings: dict[str, list[str]] = defaultdict(list)
    for name in sorted(ours ^ theirs):
        spellings[re.sub(r"\W", "_", name).strip("_")].append(name)
    names = {name: name for name in ours | theirs}
    for first, *others in spellings.values():
        is_pair = len(others) == 1 and (first in ours) != (others[0] in ours)
        if is_pair and not (first.isidentifier() and others[0].isidentifier()):
            names[others[0]] = first
    return names


def _spread_values(name: str, count: int) -> list[float]:
    """One of each sign from each range of sizes, in a random order."""
    generator, ranges = random.Random(name), count // 2
    values = [
        sign * 10 ** (_DECADES * (2 * (place + generator.random()) / ranges - 1))
        for place in range(ranges)
        for sign in (1, -1)
    ]
    generator.shuffle(values)
    return values


def _is_in_domain(expression: ParameterExpression, values: ParameterValues) -> bool:
    try:
        number = values.number(expression)
    except _BINDING_ERRORS:
        return False
    return cmath.isfinite(number) and not number.imag and abs(number) <= _LARGEST_ANGLE


def _within_domains(
    drawn: dict[str, float], names: Mapping[str, str], expressions: Sequence[ParameterExpression], seed: int
) -> ParameterValues:
    """Draws the parameters of each expression again until it is a real number."""
    generator = random.Random(seed)
    for _ in range(_MAX_REDRAWS):
        values = ParameterValues({name: drawn[shared] for name, shared in names.items()})
        outside = [each for each in expressions if not _is_in_domain(each, values)]
        if not outside:
            break
        for name in sorted({names[parameter.name] for each in outside for parameter in each.parameters}):
            drawn[name] = generator.choice((1, -1)) * 10 ** generator.uniform(-_DECADES, _DECADES)
    return values


def sampled_values(a: QuantumCircuit | None, b: QuantumCircuit | None) -> Iterator[ParameterValues]:
    """A single sample if there is no parameter."""
    ours, theirs = ([] if circuit is None else list(_expressions(circuit, frozenset())) for circuit in (a, b))
    if not ours and not theirs:
        yield ParameterValues()
        return
    our_names, their_names = ({each.name for value in side for each in value.parameters} for side in (ours, theirs))
    names = _shared_names(our_names, their_names)
    with_functions = [each for each in ours + theirs if re.search(r"\w\(|\*\*", str(each))]
    count = _SAMPLES if with_functions else _ARITHMETIC_SAMPLES
    spread = {name: _spread_values(name, count) for name in set(names.values())}
    for sample in range(count):
        yield _within_domains({name: values[sample] for name, values in spread.items()}, names, with_functions, sample)
