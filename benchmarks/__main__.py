"""Runs the benchmarks, and prints each as Markdown tables. A peer whose path is not given is left out."""

import argparse
from importlib import import_module
from pathlib import Path

NAMES = (
    "exact",
    "reach",
    "formulas",
    "paper_sizes",
    "paper_tool",
    "circuits",
    "scaling",
    "deep_words",
    "one_qubit",
    "rotations",
    "equivalence",
)


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(NAMES)} (default: all)")
    parser.add_argument("--baseline", type=Path, help="the executable of the plain meet in the middle")
    parser.add_argument("--d4max", type=Path, help="the original d4Max's executable")
    parser.add_argument("--cnf", type=Path, help="a folder of formulas with their expected.jsonl")
    parser.add_argument("--circuits", type=Path, help="a folder of OpenQASM 2 files")
    parser.add_argument("--plot", type=Path, help="where `exact` saves its plot of time against depth")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(NAMES):
        parser.error(f"unknown benchmark {unknown.pop()!r}; choose from {', '.join(NAMES)}")
    for name in arguments.names or NAMES:
        module = import_module(f"benchmarks.{name}")
        print(f"\n## {name}\n\n{module.__doc__}", flush=True)
        module.run(arguments)


if __name__ == "__main__":
    main()
