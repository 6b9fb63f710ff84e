"""The lines of a reference file, and the names that the user gives its columns."""
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path

from ..tables.text_table import (FINAL_COMMENT, BadInput, TextTable, is_number, is_text,
                                 read_lines)

# In bytes. Reading takes some thirty times as much memory.
LARGEST_FILE = 50_000_000


def advice(header: str, option: str) -> str:
    return (f'Name the columns in a line above them, such as "{header}", or with the plot\'s '
            f"option, such as --columns {option} after the file.")


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turns whatever keeps a file from being read into BadInput."""
    try:
        yield
    except MemoryError:
        raise BadInput(f"{path} does not fit into the memory. Give fewer of its rows.") from None
    except OSError as error:
        raise BadInput(f"{error.filename or path} cannot be read: {error.strerror}.") from None


def cells_of(line: str) -> list[str]:
    """Of a row of numbers with any separator. Other lines have none."""
    line = FINAL_COMMENT.sub("", line)
    has_decimal_commas = "." not in line and re.search(r"\d[\s;|]+[-+\d]", line)
    cells = re.findall(r'[^\s;|"]+' if has_decimal_commas else r'[^\s;|",]+', line)
    is_row = cells and is_number(cells[0]) and sum(map(is_number, cells)) > sum(map(is_text, cells))
    return cells if is_row else []


def blocks_in(lines: dict[int, str]) -> list[tuple[list[int], list[int]]]:
    """The numbers of the lines of each run of rows, after those of the text above it."""
    blocks: list[tuple[list[int], list[int]]] = []
    text: list[int] = []
    for are_rows, group in groupby((number for number in lines if lines[number].strip(" \t,;")),
                                   lambda number: bool(cells_of(lines[number]))):
        if are_rows:
            blocks.append((text, list(group)))
        else:
            text = list(group)
    return blocks


def without_counts(lines: dict[int, str]) -> dict[int, str]:
    """Some programs state the size of each table, above its title or above its rows."""
    def counts(number: int) -> list[int]:
        cells = cells_of(lines[number])
        return list(map(int, cells)) if all(c.isdigit() and len(c) < 10 for c in cells) else []

    kept = dict(lines)
    following: list[int] = []
    for _, rows in reversed(blocks_in(lines)):
        width = len(cells_of(lines[rows[len(rows) // 2 - 1]]))
        while following and rows and (found := counts(rows[-1])) and (
                len(found) != width or len(following) > 2 and len(following) in found):
            del kept[rows.pop()]
        if len(rows) > 3 and sorted(counts(rows[0])) in (
                sorted([n, len(rows) - 1]) for n in range(1, width + 1)):
            del kept[rows.pop(0)]
        following = rows or following
    return kept


def reference_lines(path: Path) -> dict[int, str]:
    return without_counts(read_lines(path, LARGEST_FILE))


def given_names(text: TextTable, names: Sequence[str],
                meanings_of: Callable[[list[str]], Sequence[object]]) -> list[str]:
    """One for each column, and empty for those that are left out."""
    if len(names) > text.width:
        raise BadInput(f"{text.path} has {text.width} columns, but --columns names {len(names)}.")
    result = [*names, *[""] * (text.width - len(names))]
    meanings = meanings_of(result)
    for i, name in enumerate(names):
        if name and not meanings[i]:
            raise BadInput(f"{text.path}: --columns has the unknown name '{name}'. Give t with K "
                           "or eps, or y+ with U+, u_rms+, uu+, uv+ and the like, and - for a "
                           "column to leave out.")
        if name and meanings[i] in meanings[:i]:
            raise BadInput(f"{text.path}: '{names[meanings.index(meanings[i])]}' and '{name}' of "
                           "--columns are the same quantity. Give - for one.")
    return result
