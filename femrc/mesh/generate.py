"""Meshing by gmsh, from a .geo script or from a region with lines and points that the mesh must follow.

gmsh runs in a child process: it keeps global state, a script can end the process, and so can a bad shape.
"""

import json
import subprocess
import sys
import tempfile
from itertools import pairwise
from pathlib import Path

import numpy as np
import shapely

from femrc import limits
from femrc.errors import InputError
from femrc.mesh.linework import Linework
from femrc.mesh.mesh import Mesh
from femrc.mesh.msh import parse_msh

MESHING_SECONDS = 600
TRIANGLE_AREA = 0.433  # of an equilateral triangle with sides of 1


def mesh_geo(path: Path, scale: float = 1.0, size: float | None = None) -> Mesh:
    """Run a .geo script, which can run any command, and mesh it. `size` caps the elements, in m."""
    cap = size / scale if size else None
    return parse_msh(_run_gmsh({"script": str(path.resolve()), "size": cap}), scale)


def mesh_linework(work: Linework, size: float, *, quads: bool = False) -> Mesh:
    """A mesh with a node at every vertex and edges along every segment; mostly quads if `quads`."""
    lines = [f"Point({i + 1}) = {{{x!r}, {y!r}, 0}};" for i, (x, y) in enumerate(work.vertices.tolist())]
    numbers: dict[tuple[int, int], int] = {}

    def line(a: int, b: int) -> int:
        numbers[a, b] = len(numbers) + 1
        lines.append(f"Line({numbers[a, b]}) = {{{a + 1}, {b + 1}}};")
        return numbers[a, b]

    loop = 0
    for surface, rings in enumerate(work.faces, 1):
        for ring in rings:
            loop += 1
            lines.append(
                f"Curve Loop({loop}) = {_listed([line(a, b) for a, b in pairwise([*ring, ring[0]])])};"
            )
        lines.append(f"Plane Surface({surface}) = {{{loop - len(rings) + 1}:{loop}}};")
        face = shapely.Polygon(work.vertices[rings[0]], [work.vertices[ring] for ring in rings[1:]])
        segments = work.inner_segments[
            shapely.contains_xy(face, work.vertices[work.inner_segments].mean(axis=1))
        ]
        points = work.inner_points[shapely.contains_xy(face, work.vertices[work.inner_points])]
        for kind, tags in (
            ("Curve", [line(a, b) for a, b in segments.tolist()]),
            ("Point", (points + 1).tolist()),
        ):
            if tags:
                lines.append(f"{kind}{_listed(tags)} In Surface{{{surface}}};")
    lines.append(f"Physical Surface(1) = {{1:{len(work.faces)}}};")  # Only its elements are saved.
    if quads:
        lines.append("Mesh.RecombineAll = 1; Mesh.Algorithm = 8; Mesh.RecombinationAlgorithm = 0;")
    # Sizes grow away from short sides at a steady rate; left to itself gmsh would spread them far.
    lengths = {tag: np.linalg.norm(work.vertices[a] - work.vertices[b]) for (a, b), tag in numbers.items()}
    short = [tag for tag, length in lengths.items() if length < 0.7 * size]
    lines.append("Mesh.MeshSizeExtendFromBoundary = 0; Mesh.MeshSizeFromPoints = 0;")
    if short:
        least = max(float(np.median([lengths[tag] for tag in short])), 0.15 * size)
        lines.append(f"Field[1] = Distance; Field[1].CurvesList = {_listed(short)}; Field[1].Sampling = 4;")
        lines.append(f'Field[2] = MathEval; Field[2].F = "{least:.12f} + 0.5 * F1"; Background Field = 2;')
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "slab.geo")
        script.write_text("\n".join(lines) + "\n")
        return mesh_geo(script, size=size)


def check_size(area: float, size: float) -> None:
    """Refuse a mesh size that would give too many elements."""
    limits.ELEMENTS.check(
        area / TRIANGLE_AREA / size / size, f"mesh_size = {size:g} m is too small; raise it"
    )


def _listed(tags: list[int]) -> str:
    return "{" + ", ".join(map(str, tags)) + "}"


def _run_gmsh(order: dict[str, object]) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        mesh, problem = Path(folder, "mesh.msh"), Path(folder, "problem")
        order |= {"mesh": str(mesh), "problem": str(problem), "path": [entry for entry in sys.path if entry]}
        order["most_area"] = limits.ELEMENTS.most * TRIANGLE_AREA
        command = [sys.executable, "-P", str(Path(__file__).with_name("gmsh_child.py")), json.dumps(order)]
        try:
            subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=MESHING_SECONDS)
        except subprocess.TimeoutExpired:
            raise InputError(f"gmsh did not finish in {MESHING_SECONDS} s. Use larger elements") from None
        if problem.exists():
            raise InputError(problem.read_text(encoding="utf-8"))
        if not mesh.exists():
            raise InputError("gmsh stopped without a mesh. Check the geometry in gmsh, and remove any Exit")
        limits.MESH_BYTES.check(mesh.stat().st_size, "use larger elements")
        return mesh.read_bytes()
