"""What each subcommand does. Each gives its exit code."""

import json
import sys
from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

from qiskit.circuit import QuantumCircuit
from qiskit.circuit.library import UnitaryGate
from qiskit.transpiler import PassManager

from .. import encode, equivalent, estimate, fidelity, synthesize
from ..equivalence.comparison import WHY_NOT_SHOWN, Finding, compare
from ..errors import InvalidInputError
from ..formats.reading import read_input
from ..formats.rounding import widened
from ..formats.writing import FORMATS, check_holds_bits, serialise, write_output
from ..progress import ProgressBar
from ..solvers.bundled import cache_folder
from .resources import facts_of, table_of
from .verification import ResynthesisWithEvidence, Verdict, summary_of, verify, with_layout_of


def _t_count(circuit: QuantumCircuit) -> int:
    return sum(circuit.count_ops().get(name, 0) for name in ("t", "tdg"))


def _chosen_format(arguments: Namespace) -> str | None:
    suffix = Path(arguments.output or "").suffix[1:]
    return arguments.format or (suffix if suffix in FORMATS else None)


def _with_rounding(options: dict[str, Any], angle: float) -> dict[str, Any]:
    """The options with the angle added to epsilon's."""
    return {**options, "epsilon": widened(options.get("epsilon", 0.0), angle)}


def _serialised(arguments: Namespace, circuit: QuantumCircuit) -> bytes:
    chosen_format = _chosen_format(arguments)
    if arguments.json and arguments.output in (None, "-") and chosen_format == "qpy":
        raise InvalidInputError("JSON cannot hold QPY; add -o FILE.")
    return serialise(circuit, chosen_format)


def _deliver(arguments: Namespace, circuit: QuantumCircuit, data: bytes, facts: dict[str, Any], summary: str) -> int:
    is_to_file = arguments.output not in (None, "-")
    if is_to_file or not arguments.json:
        write_output(data, arguments.output)
    if arguments.json:
        print(json.dumps(facts if is_to_file else {**facts, "qasm": data.decode()}, indent=2))
    if arguments.draw:
        print(circuit.draw("text"), file=sys.stderr)
    print(summary, file=sys.stderr)
    return 0


def run_synthesize(arguments: Namespace, options: dict[str, Any]) -> int:
    given = read_input(arguments.file, options.get("epsilon", 0.0), may_be_partial=True)
    with ProgressBar().shown("searching"):
        result = synthesize(given.content, **_with_rounding(options, -given.rounding))
    facts = {name: getattr(result, name) for name in ("depth", "fidelity", "optimal", "lower_bound")}
    facts |= {"t_count": _t_count(result.circuit), "global_phase": result.circuit.global_phase}
    proof = "proven optimal" if result.optimal else f"not proven optimal; the least is {result.lower_bound} or more"
    objective = options.get("objective", "depth")
    facts |= {"t_depth": result.t_depth, "objective": objective, "method": result.method}
    figures = {"depth": f"depth {result.depth}", "t_count": f"T-count {facts['t_count']}"}
    if objective != "depth":
        figures["t_depth"] = f"T-depth {result.t_depth}"
    figures[objective] += f" ({proof})"
    summary = f"{', '.join(figures.values())}, fidelity {result.fidelity:.12g}"
    if not isinstance(given.content, QuantumCircuit) and len(given.content) > len(given.content.T):
        summary += f", for the first {len(given.content.T)} of {len(given.content)} columns"
    if given.rounding:
        facts["infidelity_bound"] = widened(1 - result.fidelity, given.rounding)
        summary += (
            f"\nthat is for the nearest unitary and what its rounding leaves of epsilon; with the rounding, "
            f"infidelity at most {facts['infidelity_bound']:.3g}"
        )
    return _deliver(arguments, result.circuit, _serialised(arguments, result.circuit), facts, summary)


def run_optimize(arguments: Namespace, options: dict[str, Any]) -> int:
    given = read_input(arguments.file, options.get("epsilon", 0.0))
    circuit = given.content
    if not isinstance(circuit, QuantumCircuit):
        gate = UnitaryGate(circuit)
        circuit = QuantumCircuit(gate.num_qubits)
        circuit.append(gate, circuit.qubits)
    if circuit.layout is not None and options.get("ancillas"):
        raise InvalidInputError(
            "The circuit has a layout, which has no place for more qubits; leave out --ancillas, and name its idle "
            "qubits with --clean."
        )
    check_holds_bits(circuit, _chosen_format(arguments))
    options = _with_rounding(options, -given.rounding)
    with ProgressBar().shown("reading") as progress:
        resynthesis = ResynthesisWithEvidence(progress=progress, **options)
        manager = PassManager([resynthesis])
        result = with_layout_of(circuit, manager.run(circuit))
    report = dict(manager.property_set["quokka"])
    bound = report["infidelity_bound"]
    report["infidelity_bound"] = widened(bound, given.rounding)
    figures = [("depth", "depth"), ("T-count", "t_count")]
    if options.get("objective") == "t_depth":
        figures.append(("T-depth", "t_depth"))
    lines = [f"{title:8}{report[f'{name}_before']:>8} -> {report[f'{name}_after']}" for title, name in figures]
    if options.get("feed_forward"):
        lines.append(f"T gates that run, on average: {report['t_count_expected']:.10g}")
        if not (options.get("clean") or options.get("ancillas")) and result.num_clbits == circuit.num_clbits:
            lines.append("--feed-forward has no qubit to measure; give --ancillas or --clean")
    if report["infidelity_bound"]:
        lines.append(f"infidelity at most {report['infidelity_bound']:.3g}")
    if report["ancillas_used"]:
        lines.append(f"ancillas added: {report['ancillas_used']}")
    if report["timed_out"]:
        lines.append("the time limit cut the work short")
    if report["left_outside"]:
        lines.append(f"outside the gate set: {', '.join(report['left_outside'])} (--epsilon approximates rotations)")
    data = _serialised(arguments, result)
    if options.get("verify"):
        with ProgressBar().shown("checking"):
            verdict = verify(circuit, result, data, options, bound, resynthesis.evidence)
        has_failed = verdict in (Verdict.FAILED, Verdict.NOT_SHOWN)
        report["verification"] = Verdict.FAILED.value if has_failed else verdict.value
        if verdict is Verdict.NOT_SHOWN:
            report["conclusive"] = False
        lines.append(summary_of(verdict, bound))
        if has_failed:
            if resynthesis.evidence and resynthesis.evidence.fault:
                lines.append(resynthesis.evidence.fault)
            if arguments.json:
                print(json.dumps(report, indent=2))
            print("\n".join(lines), file=sys.stderr)
            return 1
    return _deliver(arguments, result, data, report, "\n".join(lines))


def run_estimate(arguments: Namespace, options: dict[str, Any]) -> int:
    given = read_input(arguments.file, options.get("epsilon", 0.0), will_expand=False)
    circuit = given.content if isinstance(given.content, QuantumCircuit) else UnitaryGate(given.content)
    with ProgressBar().shown("reading") as progress:
        resources = estimate(circuit, progress=progress, **_with_rounding(options, -given.rounding))
    resources = replace(resources, infidelity_bound=widened(resources.infidelity_bound, given.rounding))
    text = json.dumps(facts_of(resources), indent=2) if arguments.json else table_of(resources)
    write_output(f"{text}\n".encode(), arguments.output)
    return 0


def run_equivalent(arguments: Namespace, options: dict[str, Any]) -> int:
    if arguments.first == arguments.second == "-":
        raise InvalidInputError("Only one side can come from standard input; give the other as a file.")
    first, second = (read_input(path, options.get("epsilon", 0.0)) for path in (arguments.first, arguments.second))
    a, b, rounding = first.content, second.content, first.rounding + second.rounding
    narrowed = _with_rounding(options, -rounding)
    with ProgressBar().shown("checking"):
        is_covered = not rounding or narrowed["epsilon"] > 0
        finding = compare(a, b, **narrowed) if is_covered else Finding.DIFFERENT
        facts: dict[str, Any] = {"equivalent": finding is Finding.EQUIVALENT}
        if rounding and not facts["equivalent"] and equivalent(a, b, **_with_rounding(options, rounding)):
            raise InvalidInputError(
                "The answer depends on the digits that were rounded off; give more, or raise --epsilon."
            )
        if arguments.fidelity:
            facts["fidelity"] = fidelity(a, b, **{k: v for k, v in options.items() if k not in ("epsilon", "encoding")})
    verdict = "equivalent" if facts["equivalent"] else "not equivalent"
    if finding is Finding.NOT_SHOWN:
        verdict, facts["conclusive"] = "not shown to be equivalent", False
        print(WHY_NOT_SHOWN, file=sys.stderr)
    detail = f", fidelity {facts['fidelity']:.12g}" if arguments.fidelity else ""
    print(json.dumps(facts) if arguments.json else verdict + detail)
    return 0 if facts["equivalent"] else 1


def run_encode(arguments: Namespace, options: dict[str, Any]) -> int:
    text = encode(read_input(arguments.file, may_be_partial=True).content, arguments.depth, **options).to_dimacs()
    is_to_file = arguments.output not in (None, "-")
    if is_to_file or not arguments.json:
        write_output(text.encode(), arguments.output)
    if arguments.json:
        facts = dict(zip(("variables", "clauses"), map(int, text.split(maxsplit=4)[2:4]), strict=True))
        print(json.dumps(facts if is_to_file else {**facts, "dimacs": text}))
    return 0


def run_cache(arguments: Namespace, options: dict[str, Any]) -> int:
    folder = cache_folder()
    try:
        files = [file for suffix in ("qktable", "qkpart") for file in Path(folder).glob(f"*.{suffix}") if folder]
        size = sum(file.stat().st_size for file in files)
        for file in files if arguments.action == "clear" else ():
            file.unlink(missing_ok=True)
    except OSError as error:
        raise InvalidInputError(
            f"Cannot use {folder}: {error.strerror}. QISKIT_QUOKKA_CACHE moves the cache."
        ) from error
    verb = "removed" if arguments.action == "clear" else "holds"
    summary = f"{folder}: {verb} {len(files)} files, {size / 2**20:.1f} MiB" if folder else "the cache is turned off"
    print(json.dumps({"folder": folder, "files": len(files), "bytes": size}) if arguments.json else summary)
    return 0
