"""Writes a product of CCZ gates with as few of them as random walks on the flip graph find.

A walk on a large form gets lost, so the form grows by a few variables at a time, and each walk starts from what the
last one found (Arai, Ichikawa and Hukushima, "Adaptive flip graph algorithm").
"""

from collections import Counter, defaultdict
from collections.abc import Sequence

from ..kernels.cubic_forms import Ccz, walk_flip_graph
from ..limits import Deadline

_MOST_MONOMIALS = 400
"""On more, a step is slow and no walk within the budgets comes near a low rank."""
_STEPS_PER_PAIR = 100
"""For each pair of monomials, in one try. More tries gain more than longer ones."""
_LEAST_TRIES = 3
"""One for each place that may be whole. The most is one for each monomial."""


def lowest_rank_forms(monomials: Sequence[Ccz], steps: float, deadline: Deadline) -> list[list[Ccz]]:
    """Lists of CCZ gates on parities, each with the product of these on single variables, up to CZ and Z gates.

    They are all that tie for the fewest gates in about so many steps. There are none unless that is fewer than given.
    """
    steps_per_try = int(min(_STEPS_PER_PAIR * len(monomials) ** 2, steps / _LEAST_TRIES))
    if not steps_per_try or not 1 < len(monomials) <= _MOST_MONOMIALS:
        return []
    ordered = _in_three_parts(monomials)
    tries = max(_LEAST_TRIES, min(int(steps / steps_per_try), len(monomials)))
    forms = [_grow(ordered, seed, steps_per_try, deadline) for seed in range(tries)]
    rank = min(map(len, forms))
    return [form for form in forms if len(form) == rank < len(monomials)]


def _grow(monomials: Sequence[Ccz], seed: int, steps: int, deadline: Deadline) -> list[Ccz]:
    stages = _stages(monomials, whole_place=seed % 3)
    shares = sum(range(1, len(stages) + 1))
    terms: list[Ccz] = []
    for number, stage in enumerate(stages, start=1):
        terms = walk_flip_graph(terms + stage, seed=seed, steps=steps * number // shares, deadline=deadline)
    return terms


def _in_three_parts(monomials: Sequence[Ccz]) -> list[Ccz]:
    """Orders the factors so that each variable keeps to one place, if a greedy colouring (DSATUR) finds how."""
    neighbours = defaultdict[int, set[int]](set)
    for monomial in monomials:
        for variable in monomial:
            neighbours[variable] |= set(monomial) - {variable}
    colours: dict[int, int] = {}
    barred = {variable: set[int]() for variable in sorted(neighbours)}
    while barred:
        variable = max(barred, key=lambda each: (len(barred[each]), len(neighbours[each])))
        colours[variable] = min(set(range(len(neighbours))) - barred.pop(variable))
        for neighbour in neighbours[variable] & barred.keys():
            barred[neighbour].add(colours[variable])
    ordered = (sorted(monomial, key=colours.__getitem__) for monomial in monomials)
    return [(a, b, c) for a, b, c in ordered]


def _stages(monomials: Sequence[Ccz], whole_place: int) -> list[list[Ccz]]:
    """Each stage brings in one more variable in two of the places, the rarest first. The third is whole throughout."""
    counts = {place: Counter(sorted(each[place] for each in monomials)) for place in range(3) if place != whole_place}
    variables = {place: sorted(count, key=count.__getitem__) for place, count in counts.items()}
    stages = defaultdict[int, list[Ccz]](list)
    for monomial in monomials:
        stages[max(order.index(monomial[place]) for place, order in variables.items())].append(monomial)
    return [stages[number] for number in sorted(stages)]
