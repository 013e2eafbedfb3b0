"""Writes FDS cases of its own, and holds the doses that Throng takes from them against fdsreader.

Prints, as JSON, each person's dose by Throng and by fdsreader.
"""

import csv
import itertools
import json
import struct
import subprocess
import sys
from pathlib import Path

import fdsreader
import numpy as np

fdsreader.settings.ENABLE_CACHING = False
TIMES = [0.0, 3.7, 10.0, 20.0, 31.2]
SECONDS = 20
# Two meshes side by side, with uneven grids.
Y = [0, 0.7, 1.2, 2, 3.1, 4]
Z = [0, 0.9, 1.8, 2.1, 3]
MESHES = [([0, 1, 1.5, 2.6, 4], Y, Z), ([4, 4.8, 6, 8], Y, Z)]


def record(data):
    return struct.pack("<i", len(data)) + data + struct.pack("<i", len(data))


def write_case(folder, is_centered, is_flat, rng):
    lines = ["TITLE", " ", "", "FDSVERSION", "FDS-6.9.1", "", "CHID", " case", ""]
    lines += ["NMESHES", f"  {len(MESHES)}", "", "TOFFSET", " 0.0 0.0 0.0", ""]
    for number, nodes in enumerate(MESHES, 1):
        cells = [len(it) - 1 for it in nodes]
        ends = " ".join(f"{it[0]:.5f} {it[-1]:.5f}" for it in nodes)
        lines += ["OFFSET", " 0.0 0.0 0.0", "", f"GRID   MESH_{number}"]
        lines += [" " + " ".join(map(str, cells)) + " 0", "", "PDIM", f" {ends} 0 0 0", ""]
        for axis, points in zip("XYZ", nodes, strict=True):
            lines += [f"TRN{axis}", " 0", *(f" {i} {x:.5f}" for i, x in enumerate(points)), ""]
        lines += ["OBST", " 0", "", "VENT", " 0 0", "", "CVENT", " 0", ""]
    names = ["CARBON MONOXIDE VOLUME FRACTION", "X_CO", "mol/mol"]
    for number, nodes in enumerate(MESHES, 1):
        bounds = [0, len(nodes[0]) - 1, 0, len(nodes[1]) - 1]
        bounds += [2, 2] if is_flat else [0, len(nodes[2]) - 1]
        keyword, where = "SLCC" if is_centered else "SLCF", " ".join(map(str, bounds))
        lines += [f"{keyword} {number} # STRUCTURED & {where} ! 1 {int(is_centered)}"]
        lines += [f" case_{number}_1.sf", *(f" {it}" for it in names)]
        count = np.prod([high - low + 1 for low, high in zip(bounds[::2], bounds[1::2])])
        data = b"".join(record(it.ljust(30)[:30].encode()) for it in names)
        data += record(struct.pack("<6i", *bounds))
        for time in TIMES:
            values = rng.uniform(5e-4, 5e-3, count).astype("<f4")
            data += record(struct.pack("<f", time)) + record(values.tobytes())
        (folder / f"case_{number}_1.sf").write_bytes(data)
    (folder / "case.smv").write_text("\n".join(lines) + "\n")


def dose_by_fdsreader(folder, position):
    for part in fdsreader.Simulation(str(folder)).slices[0].subslices:
        nodes = part.mesh.coordinates
        if not nodes["x"][0] <= position[0] < nodes["x"][-1]:
            continue
        index = []
        for axis, wanted in zip("xyz"[: part.data.ndim - 1], [*position, 1.7], strict=False):
            points = nodes[axis]
            if part.cell_centered:
                points = (points[1:] + points[:-1]) / 2
            index.append(int(np.abs(points - wanted).argmin()))
        ppm = 1e6 * np.interp(range(1, SECONDS + 1), TIMES, part.data[(slice(None), *index)])
        return float(np.sum(2.7641667e-5 * ppm**1.036) / 60)


def main():
    rng, pairs = np.random.default_rng(1), []
    for is_centered, is_flat in itertools.product([False, True], repeat=2):
        folder = Path(f"case-{is_centered}-{is_flat}")
        folder.mkdir()
        write_case(folder, is_centered, is_flat, rng)
        (folder / "plan.toml").write_text(
            "floors = [{ walkable = { rect = [100, 50, 108.1, 54.1] } }]\n"
            "exits = [{ area = { rect = [107.6, 50, 108, 51] } }]\n"
            "crowds = [{ area = { rect = [100, 50, 107, 54] }, count = 40, delay = 100 }]\n"
            "smoke = [{ file = 'case.smv', offset = [100.01, 50.01, 0], height = 1.7 }]\n"
        )
        command = [sys.argv[1], "run", "plan.toml", "--until", str(SECONDS), "--out", "o"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        with (folder / "o/per_person.csv").open() as table:
            for row in csv.DictReader(table):
                position = [max(float(row["x"]) - 100.01, 0), float(row["y"]) - 50.01]
                pairs.append([float(row["fed"]), dose_by_fdsreader(folder, position)])
    print(json.dumps(pairs))


main()
