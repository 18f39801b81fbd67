"""Finds the rows and entries in a matrix as people paste it. A ValueError says what is wrong.

Commas, semicolons and spaces each mean several things: ``0,5`` is one entry or two, and so is ``1 -1i``. So each way
of parting the text is tried, and the first that gives a square of numbers is the one. For a state or an isometry the
shape says less, so its columns must have about the length 1 too.
"""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from .entries import entry_value

_TO_ASCII = str.maketrans("\N{MINUS SIGN}\N{EN DASH}\N{NO-BREAK SPACE}\N{MIDDLE DOT}{}", "-- *[]")
_OPENS_A_MATRIX = re.compile(r"\[\s*(?:$|[\[\d.(+\-\"'√]|(?:i|j|im|e|sqrt|exp|cos|sin|np|c?math)\b)", re.IGNORECASE)
_WRAPPER = re.compile(
    r"\b(?:\w+\.)?(?:array|asarray|matrix|operator|statevector|tensor)\s*(?=\()|\b\w*(?:complex|float)\w*$", re.I
)
_KEYWORD = re.compile(r",\s*(?:\w+\s*=\s*(?:\([^()]*\)|[\w.'\"]+)|complex\b)")
# What a spreadsheet shows for a formula that failed, in any language, or for a number too wide for its column.
_SPREADSHEET_ERROR = re.compile(
    r"""(?:^|(?<=[,;\s"'\[|]))"""
    r"""(?:\#[¡¿]?(?:[^\W\d_]+(?:/0!?|[!?])|N/[AD]|N/B|NV|Н/Д|GETTING_DATA)|\#{3,}(?= *[,;\t"])|Err:\d{3})"""
    r"""(?= *(?:$|[,;\t"'\]|])| +[-+\d.#])"""
)


@dataclass(frozen=True)
class _Row:
    line: int
    text: str


@dataclass(frozen=True)
class PastedMatrix:
    entries: list[list[complex]]
    factor: complex
    """What stood before or after the brackets, as in ``[1 1; 1 -1] / sqrt(2)``."""
    text: str
    """The entries as they were typed, with decimal points."""


def _by_commas(text: str) -> list[str]:
    return text.replace('"', "").replace("'", "").strip(" \t\n,;").split(",")


def _by_spaces(text: str) -> list[str]:
    """As in MATLAB, a sign with a space after it joins two terms."""
    text = " ".join(re.sub(r'[,;"|]', " ", text).split())
    return re.sub(r" ?([*/^]) ?| ?([+-]) |(\() | (\))", lambda found: found.group().strip(), text).split()


def _by_spaces_with_padding(text: str) -> list[str]:
    """NumPy pads inside an entry."""
    return _by_spaces(re.sub(r"(?<=[\d.])\s+(?=[+-][\d.]+(?:e[+-]?\d+)? *[ij])", "", text))


def _with_decimal_commas(text: str) -> list[str]:
    text = text.strip(" \t;").replace('","', ";").replace('"', "").replace(",", ".")
    return re.split("[;\t]", text) if re.search("[;\t]", text) else _by_spaces(text)


def _as_a_tuple(text: str) -> list[str]:
    return _by_spaces(re.sub("[()]", " ", text))


_PARTINGS: tuple[Callable[[str], list[str]], ...] = (
    _by_spaces,
    _by_commas,
    _by_spaces_with_padding,
    _with_decimal_commas,
    _as_a_tuple,
)


def _is_title(line: str) -> bool:
    if _OPENS_A_MATRIX.search(line):
        return False
    words = _by_spaces(line)
    numbers = sum(entry_value(word) is not None for word in words[:20])
    is_factor = line.rstrip().endswith(("*", "("))
    return not is_factor and (line.rstrip().endswith((":", "=")) or 2 * numbers < len(words[:20]))


def _without_title(text: str) -> str:
    lines = text.split("\n")
    for number, line in enumerate(lines[:20]):
        if line.strip(" \t,;") and not _is_title(line):
            return "\n" * number + "\n".join(lines[number:])
    return text


def _factor(before: str, after: str) -> complex:
    before = _WRAPPER.sub("", before.rpartition("=")[2].rpartition(":")[2].strip())
    after = _KEYWORD.sub("", after).strip(" \t\n;,")
    if re.search(r"[\w.)]$", before):
        before += "*"
    factor = entry_value(" ".join(f"{before}(1){after}".split()))
    if factor is None:
        around = f"{before} [...] {after}".strip()
        raise ValueError(f"expected OpenQASM, or a matrix with at most a factor beside it, but found {around[:60]!r}")
    return factor


def _rows(text: str, pattern: str) -> list[_Row]:
    rows = []
    line, position = 1, 0
    for found in re.finditer(pattern, text):
        line += text.count("\n", position, found.start())
        position = found.start()
        if found.group().strip(' \t\n,;"'):
            rows.append(_Row(line, found.group()))
    return rows


def _ways_to_find_rows(text: str) -> Iterator[list[_Row]]:
    if text.count("[") > 1:
        yield _rows(text, r"[^\[\]]+")
    else:
        yield _rows(text, r"[^\[\]\n]+")
        yield _rows(text, r"[^\[\]\n;]+")


def _numbers(row: _Row, cells: list[str]) -> list[complex]:
    numbers = []
    for cell in cells:
        if (number := entry_value(cell)) is None:
            raise ValueError(
                f"line {row.line}: expected OpenQASM, or a matrix entry such as 0.5-0.5j or 1/sqrt(2), but found "
                f"{cell.strip()[:30]!r}"
            )
        numbers.append(number)
    return numbers


def _why_not_square(rows: list[_Row]) -> str:
    if not rows:
        return "it is empty; give a circuit or a matrix"
    counts = [len(_numbers(row, _by_spaces(row.text))) for row in rows]
    number, count = next((number, count) for number, count in enumerate(counts, 1) if count != len(rows))
    return f"row {number} has {count} entries, but there are {len(rows)} rows; it must be square, with no empty cell"


def _as_typed(cells: list[list[str]]) -> str:
    return " ".join(" ".join(parts) for parts in cells)


def _has_unit_columns(matrix: PastedMatrix) -> bool:
    columns = zip(*matrix.entries, strict=True)
    return all(abs(abs(matrix.factor) * math.hypot(*map(abs, column)) - 1) < 0.2 for column in columns)


def _as_columns(rows: list[_Row], parting: Callable[[str], list[str]], factor: complex) -> PastedMatrix | None:
    cells = [parting(row.text) for row in rows]
    if len(cells) == 1:
        cells = [[cell] for cell in cells[0]]
    if len(cells).bit_count() != 1 or not 0 < len(cells[0]) < len(cells):
        return None
    entries = [[number for cell in parts if (number := entry_value(cell)) is not None] for parts in cells]
    if {*map(len, cells), *map(len, entries)} != {len(cells[0])}:
        return None
    matrix = PastedMatrix(entries, factor, _as_typed(cells))
    return matrix if _has_unit_columns(matrix) else None


def _partial_matrix(text: str, factor: complex) -> PastedMatrix | None:
    wrapped_vector = _rows(text, r"[^\[\]]+")
    for rows in [*_ways_to_find_rows(text), wrapped_vector]:
        if by_commas := _as_columns(rows, _by_commas, factor):
            return by_commas
        readings = [reading for parting in _PARTINGS if (reading := _as_columns(rows, parting, factor))]
        if any(reading.entries != readings[0].entries for reading in readings):
            raise ValueError("its entries can be parted in more than one way; put commas between them")
        if readings:
            return readings[0]
    return None


def _square_matrix(text: str, factor: complex) -> PastedMatrix:
    ways = list(_ways_to_find_rows(text))
    failures = []
    for rows in ways:
        for parting in _PARTINGS:
            if not rows or any(len(parting(row.text)) != len(rows) for row in rows):
                continue
            cells = [parting(row.text) for row in rows]
            try:
                entries = [_numbers(row, parts) for row, parts in zip(rows, cells, strict=True)]
            except ValueError as error:
                failures.append(error)
            else:
                return PastedMatrix(entries, factor, _as_typed(cells))
    if failures:
        raise failures[0]
    raise ValueError(_why_not_square(ways[-1] if len(ways[0]) == 1 else ways[0]))


def _check_no_spreadsheet_error(text: str) -> None:
    """Most of them start as a comment does, which would hide the rest of the row."""
    for number, line in enumerate(text.split("\n"), 1):
        found = _SPREADSHEET_ERROR.search(line)
        if found is None or re.search("[#%]|//", before := line[: found.start()]):
            continue
        word = found.group()
        if word.startswith("#") and not word.isupper() and word.strip("#"):
            continue  # a comment, such as #why?
        separator = next((mark for mark in "\t;," if mark in before), None)
        cell = before.count(separator) + 1 if separator else len(before.strip('"[ ').split()) + 1
        raise ValueError(f"line {number}, cell {cell} holds the spreadsheet error {word!r}; mend it, and save again")


def parse_matrix(text: str, may_be_partial: bool = False) -> PastedMatrix:
    """A state, as a row or a column, or an isometry is read only if ``may_be_partial``."""
    _check_no_spreadsheet_error(text)
    text = re.sub(r"(?i)\b(sqrt|exp|cos|sin)\[([^\[\]]*)\]", r"\1(\2)", re.sub("[#%].*|//.*", "", text))
    text = _without_title(text.translate(_TO_ASCII))
    factor: complex = 1
    start, end = text.find("["), text.rfind("]") + 1
    if 0 <= start < end:
        factor = _factor(text[:start], text[end:])
        text = "\n" * text.count("\n", 0, start) + text[start:end]
    if not may_be_partial:
        return _square_matrix(text, factor)
    try:
        square = _square_matrix(text, factor)
    except ValueError as error:
        if partial := _partial_matrix(text, factor):
            return partial
        raise ValueError(f"{error} (a state or an isometry will do too, if it is normalised)") from error
    return square if _has_unit_columns(square) else _partial_matrix(text, factor) or square
