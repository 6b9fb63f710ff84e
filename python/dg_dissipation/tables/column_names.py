"""Finds the names of a table's columns in the lines above it, and what they stand for."""
import re
from collections.abc import Callable, Iterator
from enum import Enum

from .text_table import SEPARATORS, TextTable, split_cells


class Quantity(Enum):
    TIME = "t"
    ENERGY = "K"
    RATE = "-dK/dt"
    # Known, and none of the above.
    OTHER = "another quantity"


BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
# Brackets that hold a velocity, as those of rms(u), belong to the name.
UNITS = re.compile(rf"(?!\([uvw][123]?'?\+?\))(?:{BRACKETS.pattern})")
ENERGY = r"(k|e|e ?k|k ?e|e ?kin|kin ?e|tke)"
DERIVATIVE = re.compile(rf"\bd ?{ENERGY} ?d ?t\b")

# The first that is found in the words of a name counts.
MEANINGS = [
    (r"numerical|sgs|subgrid|model|dilat|\b(wall|cpu|loss|error|step|iter\w*|dt)\b|timestep",
     Quantity.OTHER),
    (r"enstrophy diss", Quantity.OTHER),
    (r"diss", Quantity.RATE),
    (r"enstro|palinstro|vortic|zeta|omega|helicity|internal|^(z|ens|ζ|ω)$", Quantity.OTHER),
    (r"\b(var)?eps(ilon)?\b|[εϵ]|\brate\b", Quantity.RATE),
    (rf"energ|kinetic|\b(e ?kin|ke|ek)\b|^{ENERGY}$", Quantity.ENERGY),
    (r"time|^t( \w{1,3}| star)*$", Quantity.TIME)]

# Blanks do not end these names, and these words make a line a title.
PHRASES = re.compile(r"\b(kinetic|dissipation|energy(?= dissipation rate))"
                     r" (?=energy\b|rate\b|dissipation rate\b)", re.IGNORECASE)
PROSE = re.compile(r"\b(of|vs|versus|over|against|the|in|for|with|and|at)\b", re.IGNORECASE)


def meaning(name: str) -> Quantity | None:
    """What is in brackets, mostly a unit or a formula, counts only if the rest says nothing."""
    for text in (BRACKETS.sub(" ", name), " ".join(re.findall(r"\(-?d.*", name))):
        words = " ".join(re.findall(r"[^\W\d_]+", text.lower()))
        if DERIVATIVE.search(words):
            return Quantity.RATE
        for pattern, quantity in MEANINGS:
            if re.search(pattern, words):
                return quantity
    return None


def ways_to_split(line: str) -> Iterator[list[str]]:
    """A header, above all one in a comment, need not be separated as its rows are."""
    for text in (line, re.sub(r"^\s*(variables|columns?|fields)\s*[:=]", "", line, flags=re.I)):
        for separator in SEPARATORS.replace(" ", ""):
            yield split_cells(text, separator)
        yield re.findall(r'"([^"]*)"', text)
        for pattern in (r"\s-\s", r",|\sand\s", r"\s\s+|\t", r"(?:^|\s)[(\[]?\d+[:.)\]]"):
            yield [name.strip() for name in re.split(pattern, text) if name.strip()]
        if not PROSE.search(text):
            yield split_cells(PHRASES.sub(r"\1_", UNITS.sub("", text)), " ")


def has_time(names: list[str]) -> bool:
    meanings = list(map(meaning, names))
    # A digitized curve may have "x" for the time.
    return Quantity.TIME in meanings or (names[:1] in (["x"], ["X"]) and any(meanings))


def has_wave_number(names: list[str]) -> bool:
    """A first column k may be the energy, unless spectra follow it: E(k), or t=1 and t=2."""
    words = [re.sub(r"[\W_]", "", BRACKETS.sub("", name)).lower() for name in names]
    return any(re.fullmatch("wavenum(ber)?s?k?", word) for word in words) or bool(re.match(
        r"(k[xyz123]?|kappa|κ) (e[kuvw123]*|energy\w*|spec\w*|t\d+)( |$)", " ".join(words)))


def column_names(table: TextTable, is_header: Callable[[list[str]], bool] = has_time) -> list[str]:
    """From a header or from lines such as "Column 2: energy". Empty where there is none."""
    filled = [i for i in range(table.width) if any(row[i] for row in table.rows.values())]

    for line in reversed(table.preamble):
        for names in filter(is_header, ways_to_split(line[:10000])):
            if len(names) == table.width:
                return names
            if len(given := [name for name in names if name]) == len(filled):
                return [given[filled.index(i)] if i in filled else "" for i in range(table.width)]

    legend = {int(match[1]) - 1: match[2].strip() for line in table.preamble
              if (match := re.match(r"\s*(?:col\w*\.?\s*|[$(\[])?(\d{1,3})\s*[-:=.)\]]\s*(\D.*)",
                                    line, re.IGNORECASE))}
    if not is_header(list(legend.values())):
        legend = {}
    return [legend.get(i, "") for i in range(table.width)]
