"""All exact cases and a Toffoli gate, beside the baseline. Each side keeps its tables from case to case."""

import tempfile
from argparse import Namespace
from collections import defaultdict
from pathlib import Path
from statistics import median
from typing import Any

from qiskit_quokka import synthesize
from tests.helpers import DEFAULT_GATES, load_cases, matrix_of

from .measuring import Measured, cold, heading, in_new_process, output_of, row, timed, with_cache

Case = dict[str, Any]
TOFFOLI = {"qubits": 3, "gates": DEFAULT_GATES, "depth": 8, "circuit": "ccx 0 1 2"}


def ours(cases: list[Case]) -> list[float]:
    seconds = []
    for case in cases:
        measured = timed(synthesize, matrix_of(case["circuit"], case["qubits"]), case["gates"], timeout=None)
        assert (measured.value.depth, measured.value.optimal) == (case["depth"], True), case
        seconds.append(measured.seconds)
    return seconds


def baseline(path: Path, cases: list[Case]) -> list[float]:
    groups, seconds = defaultdict(list), {}
    for number, case in enumerate(cases):
        entries = matrix_of(case["circuit"], case["qubits"]).ravel().tolist()
        singles = ",".join(name for name in case["gates"] if name != "cx")
        groups[case["qubits"], singles].append(" ".join([str(number), *(f"{z.real} {z.imag}" for z in entries)]))
    for (width, singles), targets in groups.items():
        for line in output_of(path, width, singles, 99, text="\n".join(targets)).splitlines():
            number, depth, taken, _ = line.split("\t")
            assert int(depth) == cases[int(number)]["depth"], line
            seconds[int(number)] = float(taken)
    return [seconds[number] for number in range(len(cases))]


def _compare(title: str, cases: list[Case], path: Path | None) -> tuple[Measured, Measured | None]:
    mine, peer = cold(ours, cases), path and in_new_process(baseline, path, cases, counts_python=False)
    beside = (peer.seconds, peer.gigabytes, peer.seconds / mine.seconds) if peer else (None,) * 3
    row(title, mine.seconds, mine.gigabytes, *beside)
    return mine, peer


def _plot(cases: list[Case], runs: dict[str, Measured | None], path: Path) -> None:
    """Cases come in the order of their depth, so the running sum is the time to reach a depth from nothing."""
    from matplotlib.figure import Figure

    axes = (figure := Figure((7, 4), layout="constrained")).subplots()
    for (name, run), style in zip(runs.items(), ("-o", "--x"), strict=True):
        for width in range(2, 7) if run else ():
            by_depth = defaultdict(list)
            for case, seconds in zip(cases, run.value, strict=True):
                if case["name"].startswith(f"random_q{width}"):
                    by_depth[case["depth"]].append(seconds)
            totals = [sum(sum(by_depth[d]) for d in by_depth if d <= depth) for depth in by_depth]
            axes.semilogy(list(by_depth), totals, style, color=f"C{width - 2}", label=f"{width} qubits, {name}")
    axes.set(xlabel="least depth", ylabel="seconds for all random cases up to this depth", xticks=range(2, 17))
    axes.set_ylim(bottom=1e-3)
    figure.legend(loc="outside right upper", fontsize="small")
    figure.savefig(path, dpi=110)


def run(arguments: Namespace) -> None:
    cases = load_cases("exact")
    heading("Work", "Ours, s", "Ours, GB", "Baseline, s", "Baseline, GB", "Ratio")
    mine, peer = _compare(f"{len(cases)} exact cases", cases, arguments.baseline)
    _compare("Toffoli, default gate set", [TOFFOLI], arguments.baseline)
    with tempfile.TemporaryDirectory() as folder:
        warm = [in_new_process(with_cache, folder, ours, [TOFFOLI]) for _ in range(6)][1:]
    row("Toffoli, new process, warm cache", median(run.seconds for run in warm), warm[0].gigabytes, None, None, None)
    if arguments.plot:
        _plot(cases, {"ours": mine, "baseline": peer}, arguments.plot)
