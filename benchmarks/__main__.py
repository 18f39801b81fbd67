"""Runs the benchmarks, and prints each as Markdown tables. A peer whose path is not given is left out."""

import argparse
from importlib import import_module
from pathlib import Path

NAMES = (
    "exact",
    "reach",
    "linear",
    "formulas",
    "paper_sizes",
    "paper_tool",
    "circuits",
    "objectives",
    "wide",
    "routed",
    "ablation",
    "blocks",
    "speed",
    "deep_words",
    "partial",
    "spares",
    "t_objectives",
    "one_qubit",
    "rotations",
    "hardware",
    "simulation",
    "feed_forward",
    "estimates",
    "plugin",
    "equivalence",
    "verification",
)
# MODULE.PART is the function run_PART of that module, which its `run` calls too.
PARTS = ("speed.circuits", "speed.long", "speed.growth", "speed.workers")
PARTS += ("objectives.ratios", "objectives.todd", "objectives.records", "rotations.epsilon", "rotations.keywords")
PARTS += ("equivalence.outputs", "equivalence.counts", "verification.pass", "verification.preset")
PARTS += ("hardware.gates", "hardware.bases", "hardware.large", "hardware.mixed", "hardware.cost")
PARTS += ("spares.table", "spares.sweep")
PARTS += ("blocks.random", "blocks.circuits", "blocks.clean", "blocks.four_wires")
PARTS += ("routed.circuits", "routed.cliffords")
PARTS += ("simulation.depth", "simulation.t_count", "simulation.t_depth", "simulation.ancillas", "simulation.lowered")
PARTS += ("simulation.chains", "simulation.large", "simulation.wide", "simulation.files", "simulation.workers")
PARTS += ("simulation.nwqec",)
PARTS += ("feed_forward.rotation", "feed_forward.operations", "feed_forward.circuits", "feed_forward.models")
PARTS += ("estimates.long", "estimates.ratios")
PARTS += ("picture",)  # it measures nothing, so it runs only when it is named
PARTS += ("reach.frontier", "reach.gate_sets", "reach.deep", "reach.small")
PARTS += ("linear.cases", "linear.cliffords", "linear.eight")
PARTS += ("soak",)  # takes an hour, so it runs only by name


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    choices = ", ".join(NAMES + PARTS)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {choices} (default: all but soak)")
    parser.add_argument("--baseline", type=Path, help="the executable of the plain meet in the middle")
    parser.add_argument("--d4max", type=Path, help="the original d4Max's executable")
    parser.add_argument("--cnf", type=Path, help="a folder of formulas with their expected.jsonl")
    parser.add_argument("--circuits", type=Path, help="a folder of OpenQASM 2 files")
    parser.add_argument("--rotations", type=Path, help="a folder of circuits with rotations, and one_qubit.jsonl")
    parser.add_argument("--molecules", type=Path, help="a folder of Hamiltonians as JSON files")
    parser.add_argument("--plot", type=Path, help="where `exact` saves its plot of time against depth")
    parser.add_argument("--released", type=Path, metavar="PYTHON", help="an interpreter that has an earlier release")
    parser.add_argument("--qsynth", type=Path, metavar="PYTHON", help="an interpreter that has Q-Synth")
    parser.add_argument("--count", type=int, default=100_000, help="the cases of `soak` (default: %(default)s)")
    parser.add_argument("--first-seed", type=int, default=0, help="the seed of its first case (default: %(default)s)")
    parser.add_argument("--workers", type=int, default=1, help="its processes (default: %(default)s)")
    arguments = parser.parse_args()
    if min(arguments.count, arguments.workers) < 1:
        parser.error("--count and --workers must be at least 1")
    if unknown := set(arguments.names) - set(NAMES + PARTS):
        parser.error(f"unknown benchmark {unknown.pop()!r}; choose from {choices}")
    for flag, python in (("--released", arguments.released), ("--qsynth", arguments.qsynth)):
        if python and not python.is_file():
            parser.error(f"{flag} {python} is no file; give the path of an environment's bin/python")
    for name in arguments.names or NAMES:
        module_name, _, part = name.partition(".")
        module = import_module(f"benchmarks.{module_name}")
        print(f"\n## {name}\n\n{module.__doc__}", flush=True)
        getattr(module, f"run_{part}" if part else "run")(arguments)


if __name__ == "__main__":
    main()
