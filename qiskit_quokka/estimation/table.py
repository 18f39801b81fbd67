"""The costs by operation. Gates merge within a block, so a row is named after all that its blocks hold."""

from collections import Counter
from collections.abc import Mapping

from .call_graph import Body
from .jobs import Job
from .resources import Row
from .totals import Totals

_MOST_NAMES = 4


def rows_of(uses: Mapping[Job, int], totals: Mapping[Job, Totals]) -> tuple[Row, ...]:
    rows: dict[str, Row] = {}
    for job, runs in uses.items():
        name, cost = _label(job.body), totals[job].repeated(runs)
        row = rows.get(name, Row(name, 0, 0, 0))
        rows[name] = Row(name, row.runs + runs, row.t_count + cost.t_count, row.cx_count + cost.cx_count)
    return tuple(sorted(rows.values(), key=lambda row: (-row.t_count, row.operation)))


def _label(block: Body) -> str:
    calls, sizes = Counter[str](), Counter[str]()

    def add(body: Body, times: int) -> None:
        for part in body.parts:
            if not part.body.name:
                add(part.body, times * part.times)
            elif part.body.name != "global_phase":
                calls[part.body.name] += times * part.times
                sizes[part.body.name] += times * part.size

    add(block, 1)
    names = [name if calls[name] == 1 else f"{calls[name]} x {name}" for name, _ in sizes.most_common(_MOST_NAMES)]
    return ", ".join(names + ["..."] * (len(sizes) > _MOST_NAMES)) or "nothing"
