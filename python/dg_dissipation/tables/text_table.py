"""Reads a table of numbers from a text file, as solvers, spreadsheets and people write it."""
import csv
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
# Columns of equal length, by their names.
Table = dict[str, Array]

# A space stands for any run of blanks.
SEPARATORS = ",;\t| "
NUMBER = re.compile(r"[+-]?(\d+([.,]\d+|\.)?|\.\d+)([ed][+-]?\d+)?", re.IGNORECASE | re.ASCII)
GAP = re.compile(r"|-+|[—–?]|[+-]?(nan|inf|infinity)|#?n/?a|null|none", re.IGNORECASE)
# A spreadsheet's error values start as comments do.
COMMENT = re.compile(r"\s*(#(?!N/A|DIV/0!|VALUE!|REF!|NUM!|NAME\?)|%|!|//)+")
FINAL_COMMENT = re.compile(r"\s(#(?![A-Z]+[/!?])|!|//).*")
LOOKALIKES = str.maketrans({"\ufeff": "", "\u200b": "", "\x1a": "", "\xa0": " ", "\u202f": " ",
                            "\u2212": "-"})
FULL_WIDTH = {code + 0xFEE0: code for code in range(ord("!"), ord("~") + 1)}


class BadInput(Exception):
    pass


def is_number(cell: str) -> bool:
    return NUMBER.fullmatch(cell) is not None


def is_text(cell: str) -> bool:
    return not is_number(cell) and not GAP.fullmatch(cell)


def in_c_notation(cell: str) -> str:
    return cell.lower().replace(",", ".").replace("d", "e")


def split_cells(line: str, separator: str) -> list[str]:
    """Without quotes. The prime of u' is none."""
    if separator == " ":
        cells = re.findall(r'"[^"]*"|\S+', line)
    else:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    cells = [cell.strip().strip('"') for cell in cells]
    return [(cell.strip("'") if cell.startswith("'") else cell).strip() for cell in cells]


@dataclass
class TextTable:
    path: Path
    # The lines above the first row, without comment marks: titles, a header, units.
    preamble: list[str]
    # The cells of each row, by the number of its line.
    rows: dict[int, list[str]]
    # The numbers of the lines of text below the last row.
    footer: list[int]

    @property
    def width(self) -> int:
        return len(next(iter(self.rows.values())))

    def values(self, column: int) -> Array:
        """NaN stands for whatever is not a finite number."""
        values = np.array([float(in_c_notation(row[column])) if is_number(row[column]) else np.nan
                           for row in self.rows.values()])
        return np.where(np.isfinite(values), values, np.nan)

    def check(self, column: int, gaps_allowed: bool | Array = False) -> None:
        """Gaps may be allowed in all rows, or row by row."""
        for (line, row), is_nan, is_allowed in zip(
                self.rows.items(), np.isnan(self.values(column)),
                np.broadcast_to(gaps_allowed, len(self.rows))):
            if is_nan and not (is_allowed and GAP.fullmatch(row[column])):
                raise BadInput(f"{self.path}, line {line}: expected a number in column "
                               f"{column + 1}, but found '{row[column][:40]}'.")

    def resolution(self, column: int) -> float:
        """The unit of the last digit that the larger half of a column is printed with."""
        units = []
        for value, row in zip(self.values(column), self.rows.values()):
            if not np.isnan(value):
                digits, _, exponent = in_c_notation(row[column]).partition("e")
                n_decimals = len(digits.partition(".")[2])
                units.append((abs(value), float(f"0.{'0' * n_decimals}1e{exponent or 0}") * 10))
        return min((unit for _, unit in sorted(units)[len(units) // 2:]), default=0)


def decode(path: Path, limit: int | None) -> str:
    with path.open("rb") as file:
        raw = file.read(limit and limit + 1)
    if limit and len(raw) > limit:
        raise BadInput(f"{path} is larger than {limit / 1e6:g} MB. If it is a table, give fewer "
                       "of its rows.")
    encoding = "utf-8"
    # Without a byte-order mark, the zero bytes of the first character tell.
    for wide in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        if re.match("[\ufeff\t-~]", raw[:4].decode(wide, errors="replace")):
            encoding = wide
            break
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError:
        text = raw.decode("cp1252", errors="replace")
    if "\0" in text:
        raise BadInput(f"{path} is not a text file. Save it as CSV or as plain text.")
    return text.translate(LOOKALIKES).translate(FULL_WIDTH)


def find_separator(lines: list[str]) -> str:
    """The one that turns most digits into numbers, and then into rows of equal length."""
    def merit(separator: str) -> tuple[int, int]:
        rows = [row for line in sample
                if sum(map(is_number, row := split_cells(line, separator))) > 1]
        return (sum(sum(map(str.isdigit, cell)) for row in rows for cell in row if is_number(cell)),
                -len({len(row) for row in rows}))

    without_words = [line for line in lines if not re.search(r"[^\W\d]{2}", line)]
    sample = [line for line in without_words if re.search(r"\d", line)] or lines
    sample = sample[::1 + len(sample) // 200]
    return max(SEPARATORS, key=merit)


def make_rectangular(path: Path, rows: dict[int, list[str]]) -> None:
    """Drops remarks after some rows. A number too many or too few would shift the columns."""
    usual = Counter(map(len, rows.values())).most_common(1)[0][0]
    ends = [max(i + 1 for i, cell in enumerate(row) if is_number(cell)) for row in rows.values()]
    last = max(ends)
    for (line, row), end in zip(rows.items(), ends):
        if len(row) < min(usual, last) or end > usual:
            raise BadInput(f"{path}, line {line}: found {len(row)} columns, but most rows have "
                           f"{usual}. Is a value missing, or does one have a decimal comma?")
        row[:] = (row + [""] * usual)[:usual]


def check_decimal_marks(path: Path, rows: dict[int, list[str]]) -> None:
    first: dict[str, tuple[int, str]] = {}
    for line, row in rows.items():
        for cell in row:
            for mark in ".,":
                if mark not in first and mark in cell and is_number(cell):
                    first[mark] = line, cell
    if len(first) == 2:
        (_, early), (line, late) = first.values()
        raise BadInput(f"{path}, line {line}: '{late}' is ambiguous after '{early}'. Write all "
                       "numbers with a decimal point, and do not group digits.")


def read_lines(path: Path, limit: int | None = None) -> dict[int, str]:
    """`limit` is the most bytes that the file may have."""
    return dict(enumerate(re.split(r"\r*\n|\r", decode(path, limit)), start=1))


def read_text_table(path: Path) -> TextTable:
    return parse_table(path, read_lines(path))


def parse_table(path: Path, lines: dict[int, str]) -> TextTable:
    """`lines` are all of the file or a part, by their numbers."""
    plain = {number: FINAL_COMMENT.sub("", line) for number, line in lines.items()
             if line.strip() and not COMMENT.match(line)}
    try:
        separator = find_separator(list(plain.values()))
        cells = {number: row for number, line in plain.items()
                 if any(row := split_cells(line, separator))}
    except csv.Error as error:
        raise BadInput(f"{path} is not a table: {error}.") from None

    # A column of labels or dates does not make a line text.
    samples = [row for row in cells.values() if sum(map(is_number, row)) > 1]
    texts = Counter(i for row in samples for i, cell in enumerate(row) if is_text(cell))
    labels = {i for i, n in texts.items() if n > len(samples) / 2}

    def is_row(row: list[str], least: int) -> bool:
        rest = [cell for i, cell in enumerate(row) if i not in labels]
        n_numbers = sum(map(is_number, rest))
        n_words = sum(is_text(cell) and not re.match(r"[+-]?\.?\d", cell) for cell in rest)
        return n_numbers >= least and n_numbers > n_words

    def numbers_the_columns(row: list[str]) -> bool:
        return len(row) > 2 and any(row == [str(i + start) for i in range(len(row))]
                                    for start in (0, 1))

    found = [number for number, row in cells.items()
             if is_row(row, 2) and not numbers_the_columns(row)]
    if not found:
        raise BadInput(f"{path} has no rows of two or more numbers.")

    # Some programs begin with the size of the table or of the grid.
    while all(map(str.isdigit, cells[found[0]])) and len(cells[found[0]]) < len(cells[found[-1]]):
        del found[0]

    # A row that has its time and little else is no title.
    for number in reversed([number for number in cells if number < found[0]]):
        row = cells[number]
        if len(row) != len(cells[found[0]]) or not is_number(row[0]) or numbers_the_columns(row):
            break
        found.insert(0, number)

    headers = [row for number, row in cells.items() if number < found[0]]
    table = TextTable(path, [], {}, [])
    for number, line in lines.items():
        if number < found[0]:
            table.preamble.append(line[mark.end():] if (mark := COMMENT.match(line)) else line)
        elif number in cells and cells[number] not in headers:
            if is_row(cells[number], 1) or (number <= found[-1] and is_number(cells[number][0])):
                table.rows[number] = cells[number]
            elif number > found[-1]:
                table.footer.append(number)
            elif any(map(is_text, cells[number])):
                raise BadInput(f"{path}, line {number}: expected a row of numbers, but found "
                               f"'{line.strip()[:60]}'.")

    make_rectangular(path, table.rows)
    check_decimal_marks(path, table.rows)
    return table
