"""What the name of a column stands for in a file of channel profiles."""
import re
import unicodedata
from dataclasses import dataclass

from ..tables.column_names import UNITS

# The coordinates: in wall units, and in half heights.
Y_PLUS, Y = "y+", "y/h"


@dataclass(frozen=True)
class Meaning:
    # Y_PLUS, Y, "production", or a key of Profiles.curves.
    quantity: str
    is_variance: bool = False


def patterns(normal: str) -> list[tuple[str, Meaning]]:
    """For the letters of a name. `normal` is the axis across the channel, y or z."""
    v, w = ("v", "w") if normal == "y" else ("w", "v")
    known = [(rf"{normal}(\+|p)|walldistance\+", Meaning(Y_PLUS)),
             (rf"{normal}((/|over)?(h|d|delta|δ))?", Meaning(Y)),
             (r"u(mean|m|avg?|bar|p)?|meanu|mean(streamwise)?velocity", Meaning("U")),
             (rf"r?(u'?{v}|{v}'?u)'?(mean)?", Meaning("uv")),
             (r"(viscous)?diss(ip(ation(rate)?)?)?|(eps(ilon)?|ε)k?", Meaning("dissipation")),
             (r"prod(uc(tion)?)?", Meaning("production"))]
    for c, quantity in (("u", "u_rms"), (v, "v_rms"), (w, "w_rms")):
        known += [(rf"{c}'?rms|rms(of)?{c}'?|{c}'|{c}prime", Meaning(quantity)),
                  (rf"r?{c}'?{c}'?(mean)?|{c}'?(rms)?2|var{c}|{c}var", Meaning(quantity, True))]
    return known


def letters(name: str, is_indexed: bool) -> str:
    """Without markup. `is_indexed` says that u2 is a component, and no square."""
    text = unicodedata.normalize("NFKC", name).lower().replace("plus", "+")
    text = re.sub(r"\\(overline|langle|rangle|mathrm|bar|var)|[\s_^{}$<>⟨⟩()\\.-]", "", text)
    text = re.sub(r"/u(tau|τ|\*)2?$", "", re.sub("[′’]", "'", text))
    return re.sub("u([123xyz])" if is_indexed else "u([xyz])",
                  lambda match: "uvwuvw"["123xyz".index(match[1])], text)


def meanings(names: list[str]) -> list[Meaning | None]:
    """A name may be followed by a unit or an explanation."""
    def find(name: str, normal: str) -> Meaning | None:
        first = re.split(r"[,:;=]|\s-\s", name)[0]
        for text in (name, UNITS.sub("", name), first, UNITS.sub("", first)):
            word = letters(text, is_indexed)
            for pattern, meaning in known[normal]:
                # Only for the coordinate does the plus make another quantity.
                is_coordinate = meaning.quantity in (Y, Y_PLUS)
                if re.fullmatch(pattern, word if is_coordinate else word.replace("+", "")):
                    return meaning
        return None

    is_indexed = any(re.search(r"u_?[13]", name, re.IGNORECASE) for name in names)
    known = {normal: patterns(normal) for normal in "yz"}
    found = {normal: [find(name, normal) for name in names] for normal in "yz"}
    return next((found[normal] for coordinate in (Y_PLUS, Y) for normal in "yz"
                 if Meaning(coordinate) in found[normal]), found["y"])


def is_profile_header(names: list[str]) -> bool:
    """A bare y needs a velocity beside it, since it could be any curve's ordinate."""
    quantities = {meaning.quantity for meaning in meanings(names) if meaning}
    return Y_PLUS in quantities or (
        Y in quantities and bool(quantities & {"U", "u_rms", "v_rms", "w_rms", "uv"}))
