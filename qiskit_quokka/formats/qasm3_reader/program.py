"""Runs through a program's declarations, subroutines and control flow.

All that does not depend on a measurement or an input is worked out here. A loop is kept as a loop unless its body
needs the counter's value, as an index does; then it is written out.
"""

import re
from collections import ChainMap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stderr, suppress
from io import StringIO
from typing import Any

import openqasm3
from openqasm3 import ast
from openqasm3.parser import QASM3ParsingError
from qiskit.circuit import Bit, ClassicalRegister, Clbit, Parameter, QuantumCircuit, QuantumRegister, Qubit
from qiskit.transpiler import Layout, TranspileLayout

from ..qasm3_writer import NAME_ANNOTATION
from ..qasm_sizes import MAX_TURNS, MAX_WRITTEN_OUT, check_bits
from . import conditions
from .operations import Operations, at_line
from .refusals import NotConstantError, StatementError
from .values import Counter, Duration, Evaluator, Variable, bits_of

# Qiskit copies the target of a switch to a variable just before it.
_SWITCH_ON_A_COPY = re.compile(r"\b(switch_dummy\w*) = ([^;\n]*);(\s*switch \()\1\)")


class _Program:
    def __init__(self, version: int, will_expand: bool) -> None:
        self.circuit = QuantumCircuit()
        self.values = Evaluator(self.circuit, version)
        self._operations = Operations(self.values, will_expand)
        self._subroutines: dict[str, ast.SubroutineDefinition] = {}
        self._depth = 0
        """The bodies of the circuit's control flow around the statement."""
        self._turns_written_out = 1
        self._may_jump = False

    def run(self, statements: Sequence[ast.QASMNode]) -> None:
        for statement in statements:
            with at_line(statement):
                self._statement(statement)

    @contextmanager
    def _setting(self, **fields: Any) -> Iterator[None]:
        before = {name: getattr(self, name) for name in fields}
        vars(self).update(fields)
        try:
            yield
        finally:
            vars(self).update(before)

    @contextmanager
    def _scope(self, names: ChainMap[str, Any]) -> Iterator[None]:
        outer, self.values.names = self.values.names, names
        try:
            yield
        finally:
            self.values.names = outer

    def _block(self, statements: Sequence[ast.QASMNode], names: dict[str, Any] | None = None) -> None:
        with self._scope(self.values.names.new_child(names)):
            self.run(statements)

    def _body(self, statements: Sequence[ast.QASMNode], names: dict[str, Any] | None = None) -> None:
        with self._setting(_depth=self._depth + 1):
            self._block(statements, names)

    def _declare(self, name: ast.Identifier, value: Any) -> None:
        if name.name in self.values.names.maps[0]:
            raise StatementError(f"{name.name!r} is declared twice; rename one")
        self.values.names[name.name] = value

    def _statement(self, node: ast.QASMNode) -> None:
        match node:
            case ast.QubitDeclaration():
                if self.values.has_physical_qubits:
                    raise StatementError("physical and declared qubits are mixed; use one kind")
                self._declare_bits(node.qubit, node.size, Qubit, QuantumRegister)
            case (
                ast.ClassicalDeclaration(type=ast.BitType(size=size))
                | ast.IODeclaration(io_identifier=ast.IOKeyword.output, type=ast.BitType(size=size))
            ):
                self._declare_bits(node.identifier, size, Clbit, ClassicalRegister)
                initial = getattr(node, "init_expression", None)
                if initial and getattr(initial, "value", None) != 0:  # bits start at 0
                    self._write_bits(self.values.value(node.identifier), initial)
            case ast.ClassicalDeclaration(type=ast.StretchType() | ast.ArrayType() | ast.ComplexType()):
                raise StatementError("stretches, arrays and complex numbers are not supported")
            case ast.ClassicalDeclaration():
                value = self._typed(node.type, node.init_expression) if node.init_expression else None
                self._declare(node.identifier, Variable(node.type, value, self._depth))
            case ast.ConstantDeclaration():
                self._declare(node.identifier, self._typed(node.type, node.init_expression))
            case ast.IODeclaration(io_identifier=ast.IOKeyword.input, type=ast.FloatType() | ast.AngleType()):
                names = [note.command for note in node.annotations if note.keyword == NAME_ANNOTATION]
                self._declare(node.identifier, Parameter(names[0] if names else node.identifier.name))
            case ast.IODeclaration():
                raise StatementError("an input must be a float or an angle, and an output must be bits")
            case ast.AliasStatement():
                self._alias(node)
            case ast.ClassicalAssignment():
                self._assign(node)
            case ast.QuantumGateDefinition():
                self._operations.define(node)
            case ast.SubroutineDefinition():
                self._subroutines[node.name.name] = node
            case ast.ExpressionStatement(expression=ast.FunctionCall() as call):
                self._call(call, None)
            case ast.QuantumGate(name=name, modifiers=[]) if name.name in self._subroutines:
                self._call(ast.FunctionCall(name, [*node.arguments, *node.qubits]), None)  # type: ignore[list-item]
            case ast.CompoundStatement():
                self._block(node.statements)
            case ast.BranchingStatement():
                self._branch(node)
            case ast.SwitchStatement():
                self._switch(node)
            case ast.ForInLoop():
                self._for_loop(node)
            case ast.WhileLoop():
                self._while_loop(node)
            case ast.BreakStatement() | ast.ContinueStatement():
                if not self._may_jump:
                    raise StatementError("a loop that must be written out cannot hold break or continue")
                (self.circuit.break_loop if isinstance(node, ast.BreakStatement) else self.circuit.continue_loop)()
            case ast.Box(annotations=[]):
                duration = self.values.value(node.duration) if node.duration else None
                timing = {"duration": duration.length, "unit": duration.unit} if isinstance(duration, Duration) else {}
                with self.circuit.box(**timing):
                    self._block(node.body)
            case _:
                self._operations.add(node, self.circuit)

    def _typed(self, kind: ast.ClassicalType, node: ast.QASMNode) -> Any:
        return self.values.converted(kind, self.values.value(node, isinstance(kind, ast.FloatType | ast.AngleType)))

    def _declare_bits(self, name: ast.Identifier, size: ast.Expression | None, bit: Any, register: Any) -> None:
        if len(self.values.names.maps) > 1:
            raise StatementError("bits within a block are supported only as a subroutine's result; declare them above")
        count = self.values.integer(size) if size else 1
        check_bits(self.circuit.width() + count)
        declared = register(count, name.name) if size else bit()
        self._declare(name, declared)
        if size:
            self.circuit.add_register(declared)
        else:
            self.circuit.add_bits([declared])

    def _alias(self, node: ast.AliasStatement) -> None:
        value = self.values.value(node.value)
        bits = bits_of(value, Bit)
        if bits and isinstance(value, list) and isinstance(bits[0], Clbit) and len(self.values.names.maps) == 1:
            value = ClassicalRegister(name=node.target.name, bits=bits)  # so that a condition can test it
            self.circuit.add_register(value)
        self._declare(node.target, value)

    def _assign(self, node: ast.ClassicalAssignment) -> None:
        variable = self.values.names.get(node.lvalue.name) if isinstance(node.lvalue, ast.Identifier) else None
        source: Any = node.rvalue
        if node.op.name != "=":
            source = ast.BinaryExpression(ast.BinaryOperator[node.op.name[:-1]], node.lvalue, source)  # type: ignore[arg-type]
        if not isinstance(variable, Variable):
            self._write_bits(self.values.value(node.lvalue), source)
        elif variable.depth != self._depth:
            raise NotConstantError(
                "a variable that depends on a measurement is not supported; test the bits themselves"
            )
        else:
            variable.value = self._typed(variable.type, source)

    def _write_bits(self, target: Any, source: ast.QASMNode) -> None:
        bits_of(target, Clbit)
        if isinstance(source, ast.QuantumMeasurement):
            self._operations.measure(source, target, self.circuit)
        elif isinstance(source, ast.FunctionCall):
            self._call(source, target)
        else:
            value = conditions.as_expression(self.values.value(source))
            is_one_bit = isinstance(target, Clbit) and isinstance(value, int)
            self.circuit.store(conditions.as_expression(target), bool(value) if is_one_bit else value)

    def _call(self, call: ast.FunctionCall, target: Any) -> None:
        """The body is written out in place. The bits that it returns are the target's own."""
        routine = self._subroutines.get(call.name.name)
        if routine is None or len(routine.arguments) != len(call.arguments):
            raise StatementError(f"no subroutine {call.name.name!r} with {len(call.arguments)} arguments is defined")
        names: dict[str, Any] = {}
        for formal, actual in zip(routine.arguments, call.arguments, strict=True):
            if isinstance(formal, ast.QuantumArgument):
                names[formal.name.name] = self.values.value(actual)
            else:
                names[formal.name.name] = Variable(formal.type, self._typed(formal.type, actual), self._depth)
        body, result = list(routine.body), None
        if body and isinstance(last := body[-1], ast.ReturnStatement):
            body, result = body[:-1], last.expression
        if (result is None) != (target is None):
            raise StatementError("a subroutine's result must be assigned to bits, and be returned on its last line")
        for statement in body:
            match statement:
                case ast.ClassicalDeclaration(type=ast.BitType(), init_expression=None) if (
                    statement.identifier == result
                ):
                    names[statement.identifier.name], result = target, None
                    body = [other for other in body if other is not statement]
        self._operations.count_written_out(1 + len(body))
        with self._scope(ChainMap(names, self.values.names.maps[-1])):
            self.run(body)
            if result is not None:
                self._write_bits(target, result)

    def _condition(self, node: ast.Expression) -> Any:
        value = self.values.value(node)
        if conditions.is_measured(value):
            return conditions.as_condition(value)
        if not isinstance(value, int | float):
            raise StatementError("a condition must test bits or numbers")
        return bool(value)

    def _branch(self, node: ast.BranchingStatement) -> None:
        condition = self._condition(node.condition)
        if isinstance(condition, bool):
            self._block(node.if_block if condition else node.else_block)
            return
        with self.circuit.if_test(condition) as otherwise:
            self._body(node.if_block)
        if node.else_block:
            with otherwise:
                self._body(node.else_block)

    def _switch(self, node: ast.SwitchStatement) -> None:
        target = conditions.as_expression(self.values.value(node.target))
        cases = [([self.values.integer(label) for label in labels], body.statements) for labels, body in node.cases]
        default = node.default.statements if node.default else []
        if isinstance(target, int):
            self._block(next((body for labels, body in cases if target in labels), default))
            return
        with self.circuit.switch(target) as case:
            for labels, body in [*cases, ([case.DEFAULT], default)] if node.default else cases:
                with case(*labels):
                    self._body(body)

    def _while_loop(self, node: ast.WhileLoop) -> None:
        condition = self._condition(node.while_condition)
        if not isinstance(condition, bool):
            with self.circuit.while_loop(condition), self._setting(_may_jump=True):
                self._body(node.block)
            return
        if condition:
            raise StatementError("a while loop must test measured bits; write this one as a for loop")

    def _turns(self, node: ast.ForInLoop) -> range | tuple[int, ...]:
        if isinstance(node.type, ast.IntType | ast.UintType):
            if isinstance(node.set_declaration, ast.DiscreteSet):
                return tuple(map(self.values.integer, node.set_declaration.values))
            if isinstance(node.set_declaration, ast.RangeDefinition):
                turns = self.values.span(node.set_declaration)
                if max(abs(turns.start), abs(turns.stop - 1), abs(turns.step)) > MAX_TURNS:
                    raise StatementError(f"the loop counts past the limit of {MAX_TURNS}; shorten it")
                return turns
        raise StatementError("a for loop must count over a range or a set of integers")

    def _for_loop(self, node: ast.ForInLoop) -> None:
        turns, name = self._turns(node), node.identifier.name
        with suppress(NotConstantError):
            with self.circuit.for_loop(turns) as counter, self._setting(_may_jump=True):
                self._body(node.block, {name: Counter(counter)})
            return
        nested_turns = self._turns_written_out * len(turns)
        if nested_turns > MAX_WRITTEN_OUT:
            self._operations.count_written_out(nested_turns)
        self._operations.count_written_out(len(turns) * len(node.block))
        with self._setting(_may_jump=False, _turns_written_out=nested_turns):
            for turn in turns:
                self._block(node.block, {name: Counter(turn)})


def _syntax_tree(code: str) -> ast.Program:
    try:
        with redirect_stderr(StringIO()):  # the parser prints what it also raises
            return openqasm3.parse(code)
    except QASM3ParsingError as error:
        # Where the parser gives no message, the token at which it stopped is among the causes.
        cause: Any = error
        while cause is not None:
            for part in (cause, *cause.args):
                if token := getattr(part, "offendingToken", None):
                    raise ValueError(f"line {token.line}: {token.text[:30]!r} is not expected here") from error
            cause = cause.__cause__
        raise ValueError(re.sub(r"^L(\d+)(:C\d+)?", r"line \1", str(error))) from error


def read_program(code: str, version: int, will_expand: bool = True) -> QuantumCircuit:
    """The code has no comments and no includes. In version 2, ``/`` never rounds and ``^`` is a power."""
    if version == 2:
        code = re.sub(r"\bOPENQASM\s+[\d.]+", "OPENQASM 3", code)
        angles = re.compile(r"\b(?!if\b)\w+\s*\([^;]*\)")
        code = angles.sub(lambda found: found.group().replace("^", "**"), code)
    program = _Program(version, will_expand)
    program.run(_syntax_tree(_SWITCH_ON_A_COPY.sub(r"\3\2)", code)).statements)
    circuit = program.circuit
    if program.values.has_physical_qubits:
        places = {qubit: index for index, qubit in enumerate(circuit.qubits)}
        # Without the last two arguments, the layout's methods fail.
        layout = TranspileLayout(Layout(places), places, None, len(places), list(places))
        circuit._layout = layout  # noqa: SLF001  # Qiskit has no setter
    return circuit
