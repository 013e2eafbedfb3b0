"""Smoke over the whole stadium, read from a case in the form of FDS's output."""

import math
import struct
import tempfile
from array import array
from pathlib import Path

from measuring import BACKENDS, GIGABYTE, Target, whole_run

# Cells of 1 m around the stadium, with a slice over each of its two tiers.
COLUMNS, ROWS = 340, 300
LEVELS = (2, 12)
SECONDS = 540
# Each quantity with its unit, and its values in clean air and in the thickest smoke.
QUANTITIES = (
    ("SOOT EXTINCTION COEFFICIENT", "1/m", 0.0, 0.5),
    ("CARBON MONOXIDE VOLUME FRACTION", "mol/mol", 0.0, 3e-4),
    ("CARBON DIOXIDE VOLUME FRACTION", "mol/mol", 0.0, 0.01),
    ("OXYGEN VOLUME FRACTION", "mol/mol", 0.209, 0.19),
    ("TEMPERATURE", "C", 20.0, 50.0),
)
SCENARIO = """extends = "stadium"
floors = [{ name = "upper", elevation = 10 }]
smoke = [{ file = "fire.smv" }]
"""


def record(data: bytes) -> bytes:
    length = struct.pack("<i", len(data))
    return length + data + length


def write_case(folder: Path) -> None:
    """Wide bands of smoke drift north by a meter each second. It takes 2.2 GB."""
    lines = ["GRID", f" {COLUMNS} {ROWS} 15"]
    for axis, cells, first in ("X", COLUMNS, -COLUMNS // 2), ("Y", ROWS, -ROWS // 2), ("Z", 15, 0):
        lines += [f"TRN{axis}", " 0", *(f" {it} {first + it}" for it in range(cells + 1))]
    nodes = [(x, y) for y in range(ROWS + 1) for x in range(COLUMNS + 1)]
    shares = [0.55 + 0.45 * math.sin(x / 40 + y * math.tau / (ROWS + 1)) for x, y in nodes]
    for number, (name, unit, clean, thickest) in enumerate(QUANTITIES):
        values = array("f", (clean + (thickest - clean) * it for it in shares)).tobytes()
        for level in LEVELS:
            bounds, file = (0, COLUMNS, 0, ROWS, level, level), f"fire_{number}_{level}.sf"
            lines += ["SLCF 1 & " + " ".join(map(str, bounds)), f" {file}", f" {name}", " -"]
            lines += [f" {unit}"]
            with (folder / file).open("wb") as out:
                out.write(3 * record(30 * b" ") + record(struct.pack("<6i", *bounds)))
                for second in range(SECONDS + 1):
                    cut = -4 * (COLUMNS + 1) * (second % (ROWS + 1))
                    out.write(record(struct.pack("<f", second)))
                    out.write(record(values[cut:] + values[:cut]))
    (folder / "fire.smv").write_text("\n".join(lines) + "\n")
    (folder / "fire.toml").write_text(SCENARIO)


def over_the_stadium(throng: Path) -> list[Target]:
    """Whole runs, with the reading of the case and the search for ASET."""
    print("| Stadium | Engine | Simulated s | Wall s | Peak memory, MB |\n|---|---|--:|--:|--:|")
    targets = []
    with tempfile.TemporaryDirectory() as folder:
        write_case(Path(folder))
        for backend in BACKENDS:
            runs = [whole_run(throng, it, backend) for it in ("stadium", f"{folder}/fire.toml")]
            for label, run in zip(["plain", "in smoke"], runs, strict=True):
                figures = f"{run.report['simulated_s']:.0f} | {run.wall():.1f}"
                print(f"| {label} | {backend} | {figures} | {run.peak_bytes / 1e6:.0f} |")
            ratio = runs[1].wall() / runs[0].wall()
            memory = runs[1].peak_bytes / GIGABYTE
            targets += [
                Target(f"Smoke over the plain stadium, {backend}", ratio, 2, at_least=False),
                Target(f"Its peak memory in GB, {backend}", memory, 1, at_least=False),
            ]
    return targets
