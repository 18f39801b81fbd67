"""Holds a case of the soak to what the manual promises. The package's own checker is tested here, and never trusted."""

import math
import random
import traceback
from collections import Counter
from contextlib import contextmanager
from dataclasses import dataclass, replace
from enum import Enum
from unittest.mock import patch

from helpers import t_count
from qiskit.circuit import CircuitInstruction
from qiskit.circuit.library import HGate, RXGate, TGate
from qiskit.exceptions import QiskitError
from soak_cases import CLIFFORD_T_SETS, ROTATION_BASES, Way, draw_case
from soak_circuits import CONTROL_FLOW, JUMPS
from soak_files import file_faults
from soak_simulation import difference, outcome_bits

from qiskit_quokka import ImpossibleError, VerificationError, equivalent
from qiskit_quokka.equivalence.steps.verdict import Evidence
from qiskit_quokka.ir.budget import MOST_ROUNDED_INFIDELITY

_NOT_GATES = ("measure", "reset", "barrier", "delay", *CONTROL_FLOW, *JUMPS)
# Distances, which are roots of infidelities.
_ROUNDING = 2e-12
_EXACT = 1e-6
_QISKITS_ROUNDING = 1e-4  # its synthesis of two-qubit blocks may lose an infidelity of 1e-9 in each
_MOST_DROPPED = 8  # rotations, of those that one inexact gate is made of
_DEFAULT_OBJECTIVE_STEP = 4  # that comparison takes a second run, so only some seeds get it
_CHECKER_STEP = 3  # likewise


class Verdict(Enum):
    RIGHT = "right"
    REFUSED = "rightly refused"
    QISKITS_FAULT = "wrong in Qiskit alone too"
    FAILED = "failed"


@dataclass(frozen=True)
class Outcome:
    seed: int
    way: Way
    verdict: Verdict
    text: str = ""


def _parts(circuit, qubits=None):
    """The circuit and its bodies, each with the places of its qubits on the device."""
    place = dict(zip(circuit.qubits, range(circuit.num_qubits) if qubits is None else qubits, strict=True))
    yield circuit, place
    if circuit.has_control_flow_op():
        for instruction in circuit.data:
            for body in instruction.operation.blocks if instruction.is_control_flow() else ():
                yield from _parts(body, [place[qubit] for qubit in instruction.qubits])


def _gates(circuit):
    """Counts each name on each tuple of qubits."""
    return Counter(
        (instruction.name, tuple(place[qubit] for qubit in instruction.qubits))
        for part, place in _parts(circuit)
        for instruction in part.data
        if instruction.name not in _NOT_GATES
    )


def _fits(device, name, qubits):
    if name not in device.gates or (name == device.lacks_on_first_qubit and qubits == (0,)):
        return False
    return len(qubits) < 2 or not device.edges or qubits in device.edges


def _costs(circuit):
    parts = [part for part, _ in _parts(circuit)]
    return {
        "depth": circuit.depth(),
        "t_count": sum(map(t_count, parts)),
        "t_depth": circuit.depth(lambda instruction: instruction.name in ("t", "tdg")),
        "cx_count": sum(count for (_, qubits), count in _gates(circuit).items() if len(qubits) == 2),
    }


def _holds(circuit, *names):
    return any(name in part.count_ops() for part, _ in _parts(circuit) for name in names)


def _may_lack_a_spare_qubit(case):
    """An X with three controls borrows none on a coupling map, and none from outside its body of control flow."""
    is_hemmed_in = case.recipe.has_control_flow or (case.way is Way.PASS and case.device.edges)
    return is_hemmed_in and any(len(qubits) > 3 for _, qubits in _gates(case.circuit))


def _must_lower_everything(case):
    if case.device.gates not in CLIFFORD_T_SETS or case.recipe.has_parameter:
        return False
    if "epsilon" in case.options and not _holds(case.circuit, "while_loop"):
        return True
    return not case.recipe.inexact and not _may_lack_a_spare_qubit(case)


def _is_approximated(report):
    return bool(report) and report["infidelity_bound"] > _ROUNDING**2


def _allowed_distance(case, report):
    bound = math.sqrt(report["infidelity_bound"]) if report else 0.0
    if case.way is Way.PASS or (case.way is Way.PRESET and case.device.gates not in ROTATION_BASES):
        return bound + _ROUNDING
    # The bound leaves out the rotations that Qiskit's init stage drops.
    if case.level >= 2:
        bound += _MOST_DROPPED * case.recipe.inexact * math.sqrt(1 - case.options.get("approximation_degree", 1.0))
    return bound + _QISKITS_ROUNDING


def _keeps_phase(case):
    """Qiskit drops phases that a measurement hides, and nothing says how much of a body's phase precedes a jump."""
    return not _holds(case.circuit, *JUMPS) if case.way is Way.PASS else not case.recipe.is_dynamic


def _meaning_faults(case, result, report):
    found = difference(case.circuit, result, case.zeros(result, report), case.seed)
    allowed = _allowed_distance(case, report)
    if found.distance > allowed:
        yield f"the infidelity is {found.distance**2:.6g}, above {allowed**2:.6g}"
    elif _keeps_phase(case) and not outcome_bits(result) and found.with_phase > 2 * allowed + _EXACT:
        yield f"the phase is off by {found.with_phase:.3g}"
    most = case.options.get("epsilon") or MOST_ROUNDED_INFIDELITY
    if case.way in (Way.PASS, Way.PRESET) and report and report["infidelity_bound"] > most:
        yield f"the bound {report['infidelity_bound']} is above epsilon"


def _device_faults(case, result, report):
    misfits = {gate: count for gate, count in _gates(result).items() if not _fits(case.device, *gate)}
    if case.way is not Way.PASS or _must_lower_everything(case):
        if misfits:
            yield f"the device lacks {misfits}"
    elif sum(misfits.values()) != sum(report["left_outside"].values()):
        yield f"the device lacks {misfits}, but the report says {report['left_outside']}"


def _pass_faults(case, result, report):
    before, after = _costs(case.circuit), _costs(result)
    objective = case.options.get("objective", "depth")
    if all(_fits(case.device, *gate) for gate in _gates(case.circuit)):
        for name in ("depth", "t_count") if objective == "depth" else (objective,):
            if after[name] > before[name]:
                yield f"{name} rose from {before[name]} to {after[name]}"
    if case.options.get("feed_forward"):
        figure = "t_count_expected" if objective == "t_count" else f"{objective}_after"
        without = replace(case, options=case.options | {"feed_forward": False}).run()[1]
        if report[figure] > without[figure] and report["left_outside"] == without["left_outside"]:
            yield f"{figure} is {report[figure]}, and {without[figure]} without feed-forward"
    elif objective != "depth" and case.seed % _DEFAULT_OBJECTIVE_STEP == 0:
        usual = _costs(replace(case, options=case.options | {"objective": "depth"}).run()[0])
        if after[objective] > usual[objective]:
            yield f"{objective} is {after[objective]}, and the default objective's is {usual[objective]}"
    if not report["left_outside"]:
        for name in after:
            if after[name] != report[f"{name}_after"]:
                yield f"{name} is {after[name]}, but the report says {report[f'{name}_after']}"


def _contest_faults(case, result, qiskits):
    if all(_fits(case.device, *gate) for gate in _gates(qiskits)):
        ours, theirs = _costs(result), _costs(qiskits)
        for name in ("depth", "cx_count" if case.device.gates in ROTATION_BASES else "t_count"):
            if ours[name] > theirs[name]:
                yield f"{name} is {ours[name]}, and Qiskit's is {theirs[name]}"


def _checker_faults(case, result, report):
    """`equivalent` accepts an exact result, and agrees with the simulation once a gate is put into it."""
    zeros = case.zeros(result, report)
    clean = [qubit for qubit in zeros if qubit < case.circuit.num_qubits]
    # A measurement can hide an error from the simulation, but not from the checker.
    if _is_approximated(report) or difference(case.circuit, result, zeros).distance > _ROUNDING:
        return
    may_be_rerouted = case.way is not Way.PASS and case.device.edges and case.recipe.is_dynamic
    # The checker matches the parts between measurements, and does not follow the zeros that let a gate go.
    may_lack_gates = bool(clean) and case.recipe.is_dynamic and case.way in (Way.PASS, Way.PRESET)
    # A layout does not tell ancillas from the device's other qubits, so they are named.
    if not may_be_rerouted and not may_lack_gates and not equivalent(case.circuit, result, clean=zeros):
        yield "the checker refuses the result"
    generator, mutated = random.Random(case.seed), result.copy()
    gate = CircuitInstruction(generator.choice([TGate(), HGate(), RXGate(1e-4)]), [generator.choice(result.qubits)])
    mutated.data.insert(generator.randint(0, len(result.data)), gate)
    # A phase that depends only on the outcomes is no difference to either.
    change = difference(case.circuit, mutated, [*clean, *range(case.circuit.num_qubits, result.num_qubits)])
    if change.distance > 10 * _EXACT and equivalent(case.circuit, mutated, clean=clean):
        yield f"the checker accepts the result with a further {gate.name}"


def _qiskits_result(case):
    try:
        return case.run_qiskit_alone()
    except (QiskitError, ValueError):
        return None


def faults_of(case, result, report):
    """What is wrong with a result, as texts."""
    faults = [*_meaning_faults(case, result, report), *_device_faults(case, result, report)]
    if case.way is Way.PASS:
        faults += _pass_faults(case, result, report)
    if case.way is Way.OPTIMIZATION and (qiskits := _qiskits_result(case)) is not None:
        faults += _contest_faults(case, result, qiskits)
    return faults


def _may_refuse(case, error):
    if case.way is Way.PASS:
        # A bridge keeps to the qubits of its body of control flow.
        return case.recipe.has_control_flow and not case.recipe.edges and "no path between" in str(error)
    if case.way is Way.PRESET and isinstance(error, ImpossibleError):
        return not _must_lower_everything(case)
    device = case.device
    if case.way is not Way.OPTIMIZATION and device.gates in CLIFFORD_T_SETS and not device.has_jumps:
        return False  # our own translation takes every gate
    # With no universal set, it is the layout's luck whether a gate lands on the qubit that lacks it.
    is_unlucky = device.lacks_on_first_qubit and f'("{device.lacks_on_first_qubit}", 1)' in str(error)
    return bool(is_unlucky) or _qiskits_result(case) is None


def _is_qiskit_wrong(case, faults):
    """True if Qiskit alone has a fault of each of these kinds. The first two words of a fault tell its kind."""
    if case.way is Way.PASS or (case.way is Way.PRESET and case.device.gates not in ROTATION_BASES):
        return False
    if case.options.get("approximation_degree", 1.0) < 1:
        return False
    if (qiskits := _qiskits_result(case)) is not None:
        theirs = [*_meaning_faults(case, qiskits, None), *_device_faults(case, qiskits, None)]
    elif case.way is Way.OPTIMIZATION:  # Qiskit's last stage refuses a circuit that may be wrong already
        theirs = list(_meaning_faults(case, case.run_up_to_optimisation(), None))
    else:
        return False
    return {tuple(fault.split()[:2]) for fault in faults} <= {tuple(fault.split()[:2]) for fault in theirs}


@contextmanager
def _alarms_of_steps():
    """On so few qubits the check of whole circuits overrules a false one, which on many would reach the user."""
    alarms, fault_of = [], Evidence.fault.fget

    def recorded(evidence):
        alarms.extend(filter(None, [fault_of(evidence)]))
        return fault_of(evidence)

    with patch.object(Evidence, "fault", property(recorded)):
        yield alarms


def _judge(case):
    try:
        with _alarms_of_steps() as alarms:
            result, report = case.run()
    except QiskitError as error:
        if not isinstance(error, VerificationError) and _may_refuse(case, error):
            return Verdict.REFUSED, str(error)
        raise
    except ValueError as error:
        if "section_size" in str(error) and _qiskits_result(case) is None:
            return Verdict.QISKITS_FAULT, str(error)  # its method "pmh" fails on one qubit
        raise
    if not (faults := faults_of(case, result, report)):
        if alarms:
            return Verdict.FAILED, f"a false alarm: {alarms[0]}"
        if case.seed % _CHECKER_STEP == 0 and (faults := list(_checker_faults(case, result, report))):
            return Verdict.FAILED, "; ".join(faults)
        if faults := file_faults(case.circuit, result, case.seed):
            return Verdict.FAILED, "; ".join(faults)
        return Verdict.RIGHT, ""
    return Verdict.QISKITS_FAULT if _is_qiskit_wrong(case, faults) else Verdict.FAILED, "; ".join(faults)


def check_seed(seed):
    case = draw_case(seed)
    try:
        verdict, text = _judge(case)
    except KeyboardInterrupt:
        raise
    except BaseException as error:  # a panic in Qiskit's Rust is no Exception
        place = traceback.extract_tb(error.__traceback__)[-1]
        verdict, text = Verdict.FAILED, f"{error!r} at {place.filename}:{place.lineno}"
    return Outcome(seed, case.way, verdict, f"{text} ({case})" if text else "")
