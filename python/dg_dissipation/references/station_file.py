"""Reads the profiles that are published for one station of a flow, in its own units."""
import re
from collections.abc import Sequence
from pathlib import Path

from ..tables.column_names import column_names
from ..tables.text_table import BadInput, Table, parse_table
from .source import reference_lines

QUANTITIES = ["y", "u", "v", "uu", "vv", "uv"]


def quantities_of(names: list[str]) -> list[str]:
    """A name may be divided by its unit, as in uu/Ubulk^2."""
    return [re.sub(r"[\W_]|mean", "", name.lower().partition("/")[0]) for name in names]


def has_profile(names: list[str]) -> bool:
    return {"y", "u"} <= set(quantities_of(names))


def read_station_file(path: Path, given: Sequence[str] = ()) -> Table:
    """Empty unless columns are named as y and U."""
    text = parse_table(path, reference_lines(path))
    names = list(given) or column_names(text, has_profile)
    if not has_profile(names):
        return {}
    if len(names) > text.width:
        raise BadInput(f"{path} has {text.width} columns, but --columns names {len(names)}.")
    if any("+" in name or "plus" in name.lower() for name in names):
        raise BadInput(f"{path} is in wall units. A station needs those of the run.")
    columns = {name: i for i, name in enumerate(quantities_of(names)) if name in QUANTITIES}
    for i in columns.values():
        text.check(i, gaps_allowed=True)
    return {name: text.values(i) for name, i in columns.items()}
