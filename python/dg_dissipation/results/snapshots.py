"""Reads the fields of a run in two dimensions, as taylor_green writes them for ParaView."""
import zlib
from base64 import b64decode
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from ..tables.text_table import Array, BadInput

MAX_SNAPSHOTS = 3


@dataclass
class Snapshot:
    time: float
    # By name. The indices are the cell, its two axes and the component. "points" has the places.
    arrays: dict[str, Array]


def decode(element: ElementTree.Element) -> Array:
    """deal.II compresses an array in one block, behind a header of 24 characters."""
    if element.get("format") != "binary":
        raise ValueError("an array is not compressed")
    data = zlib.decompress(b64decode((element.text or "").strip()[24:]))
    return np.frombuffer(data, np.dtype(element.attrib["type"].lower())).astype(float)


def read_piece(path: Path) -> dict[str, Array]:
    piece = ElementTree.parse(path).findall(".//Piece")[0]
    n_cells = int(piece.attrib["NumberOfCells"])
    n = round((int(piece.attrib["NumberOfPoints"]) / n_cells) ** 0.5)
    elements = {element.attrib["Name"]: element for element in piece.findall("PointData/*")}
    elements["points"] = piece.findall("Points/*")[0]
    return {name: decode(element).reshape(n_cells, n, n, -1) for name, element in elements.items()}


def read_snapshot(time: float, path: Path) -> Snapshot | None:
    """None in three dimensions."""
    index = ElementTree.parse(path)
    if index.find(".//*[@Name='vorticity'][@NumberOfComponents='3']") is not None:
        return None
    pieces = [read_piece(path.parent / piece.attrib["Source"])
              for piece in index.findall(".//Piece")]
    return Snapshot(time, {name: np.concatenate([piece[name] for piece in pieces])
                           for name in {"velocity", "physical_dissipation", *pieces[0]}})


def read_snapshots(folder: Path) -> list[Snapshot]:
    """A few of them, spread evenly. The start counts only if there is no other."""
    path = folder / "fields.pvd"
    if not path.exists():
        return []
    try:
        listed = [(float(entry.attrib["timestep"]), folder / entry.attrib["file"])
                  for entry in ElementTree.parse(path).findall(".//DataSet")]
        listed = [entry for entry in listed if entry[0] > 0] or listed
        chosen = np.linspace(0, len(listed) - 1, min(len(listed), MAX_SNAPSHOTS)).round()
        return [snapshot for i in chosen if (snapshot := read_snapshot(*listed[int(i)]))]
    except (OSError, ElementTree.ParseError, LookupError, TypeError, ValueError,
            ZeroDivisionError, zlib.error) as error:
        raise BadInput(f"the fields of {path} cannot be read: {error}.") from None
