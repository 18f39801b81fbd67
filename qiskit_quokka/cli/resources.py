"""An estimate as text and as JSON."""

from dataclasses import asdict
from typing import Any

from ..estimation.resources import Resources

_MOST_ROWS = 20


def facts_of(resources: Resources) -> dict[str, Any]:
    return asdict(resources) | {"operations": [row._asdict() for row in resources.operations]}


def table_of(resources: Resources) -> str:
    rows = [(row.operation, f"{row.runs:,}", row.t_count, row.cx_count) for row in resources.operations]
    if len(rows) > _MOST_ROWS:
        rows, rest = rows[: _MOST_ROWS - 1], rows[_MOST_ROWS - 1 :]
        rows.append((f"{len(rest)} others", "", sum(row[2] for row in rest), sum(row[3] for row in rest)))
    rows.append(("total", "", resources.t_count, resources.cx_count))
    cells = [("operation", "runs", "T-count", "CX-count")]
    cells += [(name, runs, f"{t_count:,}", f"{cx_count:,}") for name, runs, t_count, cx_count in rows]
    first, *widths = (max(map(len, column)) for column in zip(*cells, strict=True))
    lines = ["  ".join([name.ljust(first), *map(str.rjust, figures, widths)]) for name, *figures in cells]
    lines += ["", f"qubits: {resources.num_qubits}"]
    lines += [f"depth at most {resources.depth:,}", f"T-depth at most {resources.t_depth:,}"]
    if resources.t_count_expected != float(resources.t_count):
        lines.append(f"T gates that run, on average: {resources.t_count_expected:,.1f}")
    if resources.infidelity_bound:
        lines.append(f"infidelity at most {resources.infidelity_bound:.3g}")
    if resources.timed_out:
        lines.append("the time limit cut the work short")
    return "\n".join(lines)
