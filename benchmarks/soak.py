"""Seeded random circuits through the pass, the stages and the preset, each checked by Qiskit's simulation.

Nothing is timed. One seed gives one case: `--first-seed SEED --count 1` runs it alone.
"""

import logging
import multiprocessing
import sys
import warnings
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor

from scipy.sparse import SparseEfficiencyWarning
from soak_cases import Way
from soak_checks import Outcome, Verdict, check_seed

from .measuring import heading, row

_PROGRESS_STEP = 1000


def _silence() -> None:
    """Gates that stay outside the gate set are expected, and so is SciPy's remark on a PauliEvolutionGate."""
    logging.getLogger("qiskit_quokka").setLevel(logging.ERROR)
    warnings.simplefilter("ignore", SparseEfficiencyWarning)


def _outcomes(seeds: range, workers: int) -> Iterator[Outcome]:
    if workers == 1:
        _silence()
        yield from map(check_seed, seeds)
        return
    with ProcessPoolExecutor(workers, multiprocessing.get_context("forkserver"), _silence) as pool:
        yield from pool.map(check_seed, seeds, chunksize=20)


def _print_table(counts: Counter[tuple[Way, Verdict]]) -> None:
    heading("Way in", "Cases", *[verdict.value for verdict in Verdict])
    for title, ways in [*[(way.value, [way]) for way in Way], ("all", list(Way))]:
        cells = [sum(counts[way, verdict] for way in ways) for verdict in Verdict]
        row(title, sum(cells), *cells)


def run(arguments: Namespace) -> None:
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.count)
    counts = Counter[tuple[Way, Verdict]]()
    try:
        for outcome in _outcomes(seeds, arguments.workers):
            counts[outcome.way, outcome.verdict] += 1
            if outcome.verdict in (Verdict.FAILED, Verdict.QISKITS_FAULT):
                print(f"- Seed {outcome.seed}, {outcome.verdict.value}: {outcome.text}", flush=True)
            if counts.total() % _PROGRESS_STEP == 0:
                print(f"{counts.total()} of {len(seeds)}", file=sys.stderr, flush=True)
    finally:  # Ctrl-C still gives the table
        _print_table(counts)
    if any(verdict is Verdict.FAILED for _, verdict in counts):
        sys.exit(1)
