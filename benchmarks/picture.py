"""Draws the first table of docs/benchmarks.md, so that the picture and the page say the same."""

from argparse import Namespace
from itertools import dropwhile, takewhile

from matplotlib.figure import Figure

from tests.helpers import ROOT

_OURS, _QISKIT, _OTHERS = "#0b6e4f", "#b8b8b8", "#7fa6c9"


def _first_table() -> list[list[str]]:
    lines = (ROOT / "docs" / "benchmarks.md").read_text().splitlines()
    table = takewhile(str.strip, dropwhile(lambda line: not line.startswith("|"), lines))
    return [[cell.strip(" *") for cell in line.split("|")[1:-1]] for line in table]


def run(_: Namespace) -> None:
    (_, *tools), _, *rows = _first_table()
    figure = Figure((9, 1.9 * ((len(rows) + 1) // 2)), layout="constrained")
    for place, (title, *cells) in enumerate(rows, 1):
        ratios = {"Qiskit": 1.0} | {tool: float(cell) for tool, cell in zip(tools, cells, strict=True) if cell}
        axes = figure.add_subplot((len(rows) + 1) // 2, 2, place)
        colours = [{"Qiskit": _QISKIT, tools[-1]: _OURS}.get(tool, _OTHERS) for tool in ratios]
        axes.bar_label(axes.barh(list(ratios), list(ratios.values()), color=colours), fmt="%.2f", padding=3)
        axes.set_title(title.replace("`", ""), loc="left", fontsize="medium")
        axes.set(xlim=(0, 1.2), xticks=[], ylim=(3.6, -0.6))
        axes.spines[["top", "right", "bottom"]].set_visible(False)
    figure.suptitle("As a share of Qiskit's result: shorter is better")
    figure.savefig(ROOT / "docs" / "results.png", dpi=100)
