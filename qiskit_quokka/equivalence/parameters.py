"""The values at which unbound parameters are compared."""

import random
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from qiskit.circuit import Operation, Parameter, ParameterExpression, QuantumCircuit


@dataclass(frozen=True)
class ParameterValues:
    """A parameter is known by its name, so both sides get the same value. A loop's counter is known by its nesting."""

    counter_names: Mapping[str, str] = field(default_factory=dict)

    def within_loop(self, counter: Parameter) -> "ParameterValues":
        return ParameterValues({**self.counter_names, counter.name: f"loop {len(self.counter_names)}"})

    def _value(self, parameter: Parameter) -> float:
        """Within the domain of every function that an expression may hold."""
        return random.Random(self.counter_names.get(parameter.name, parameter.name)).uniform(0.1, 0.9)

    def number(self, value: Any) -> complex:
        if isinstance(value, ParameterExpression):
            value = value.bind({each: self._value(each) for each in value.parameters}).numeric()
        return complex(value)

    def bound(self, operation: Operation) -> Operation:
        if not any(isinstance(value, ParameterExpression) for value in getattr(operation, "params", ())):
            return operation
        holder = QuantumCircuit(operation.num_qubits, operation.num_clbits)
        holder.append(operation, holder.qubits, holder.clbits)
        return holder.assign_parameters([self._value(each) for each in holder.parameters]).data[0].operation
