"""Reads a plane of the fields of a run, as taylor_green writes them for ParaView."""
import zlib
from base64 import b64decode
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from ..tables.text_table import Array, BadInput

MAX_SNAPSHOTS = 3
# In bytes. Larger fields are for ParaView.
LARGEST_3D = 200_000_000


@dataclass
class Snapshot:
    time: float
    # By name. The indices are the cell, its two axes and the component. "points" has the places.
    arrays: dict[str, Array]
    z: float | None = None


def decode(element: ElementTree.Element) -> Array:
    """deal.II compresses an array in one block, behind a header of 24 characters."""
    if element.get("format") != "binary":
        raise ValueError("an array is not compressed")
    data = zlib.decompress(b64decode((element.text or "").strip()[24:]))
    return np.frombuffer(data, np.dtype(element.attrib["type"].lower())).astype(float)


def read_piece(path: Path, dimension: int) -> dict[str, Array]:
    """With a third axis of the cells in front of the other two, which has one point in 2D."""
    piece = ElementTree.parse(path).findall(".//Piece")[0]
    n_cells = int(piece.attrib["NumberOfCells"])
    n = round((int(piece.attrib["NumberOfPoints"]) / n_cells) ** (1 / dimension))
    elements = {element.attrib["Name"]: element for element in piece.findall("PointData/*")}
    elements["points"] = piece.findall("Points/*")[0]
    return {name: decode(element).reshape(n_cells, n ** (dimension - 2), n, n, -1)
            for name, element in elements.items()}


def read_snapshot(time: float, path: Path) -> Snapshot | None:
    """In three dimensions: a plane of points of constant z, if the cells have one."""
    index = ElementTree.parse(path)
    is_3d = index.find(".//*[@Name='vorticity'][@NumberOfComponents='3']") is not None
    files = [path.parent / piece.attrib["Source"] for piece in index.findall(".//Piece")]
    if is_3d and sum(file.stat().st_size for file in files) > LARGEST_3D:
        return None
    pieces = [read_piece(file, 2 + is_3d) for file in files]
    arrays = {name: np.concatenate([piece[name] for piece in pieces])
              for name in {"velocity", "physical_dissipation", *pieces[0]}}

    # The middle of a box is often a plane of symmetry, with no flow in it.
    z = arrays["points"][..., 2]
    tolerance, heights = 1e-5 * np.ptp(z), z[:, :, 0, 0]
    is_plane = np.ptp(z, axis=(2, 3)) <= tolerance
    is_plane[:, -1] &= not is_3d
    if not is_plane.all(axis=0).any():
        return None
    height = heights[is_plane][np.argmin(abs(heights[is_plane] - z.min() - np.ptp(z) / 3))]
    layers = is_plane & (abs(heights - height) <= tolerance)
    return Snapshot(time, {name: array[layers] for name, array in arrays.items()},
                    float(height) if is_3d else None)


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
