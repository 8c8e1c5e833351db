"""The safe speed in materials without cuts, from three plates each of two metals of a vendor's chart.

Usage: uncut.py PROGRAM REFERENCE
"""

import csv
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np
from common import heading, row, run

# The chart does not give its settings. These are plausible for a desktop machine.
MACHINE = "[machine]\npressure = 55 MPa\nabrasive_flow = 150 g/min\norifice = 0.35 mm\nmixing_tube = 1.02 mm\n"
PAIRS = [
    ("Steel 1008", "Aluminum 6061"),
    ("Steel 4130", "Aluminum 7075"),
    ("Stainless Steel 316", "Aluminum 6061"),
    ("Steel 1008", "Stainless Steel 316"),
    ("Copper 110", "Titanium G5"),
    ("Steel 1018", "Copper 110"),
    ("Aluminum 7075", "Titanium G5"),
]
CLASSES = {
    "steels": ("Steel", "Stainless"),
    "other metals": ("Aluminum", "Copper", "Titanium"),
    "plastics": ("Acrylic", "HDPE", "Polycarbonate"),
    "rubbers": ("Neoprene", "Polyurethane", "Silicone"),
    "glass and tile": ("Glass", "Tile"),
    "carbon fibre": ("Carbon",),
}
Rows = list[list[str]]


def read(path: Path) -> Rows:
    with path.open(newline="") as file:
        return list(csv.reader(file))


def write(path: Path, rows: Rows) -> Path:
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    return path


def judge(program: Path, folder: Path, cuts: Rows, others: Rows) -> list[float]:
    """The safe speed over the chart's, for each of the others."""
    machine, model = folder / "shop.ini", folder / "m.jfm"
    machine.write_text(MACHINE)
    run(program, "train", write(folder / "cuts.csv", cuts), "--machine", machine, "-o", model)
    asked = write(folder / "asked.csv", [cells[:3] for cells in [cuts[0], *others]])
    answers = run(program, "predict", model, "--input", asked, "--json").json()["answers"]
    return [answer["lower"] / float(cells[3]) for answer, cells in zip(answers, others)]


def report(name: str, shares: list[float]) -> None:
    found = np.array(shares)
    row(name, len(found), f"{100 * np.mean(found <= 1):.1f}", f"{100 * np.mean(np.maximum(1 - found, 0)):.1f}")


def main(program: Path, chart: Path) -> None:
    if not chart.is_dir():
        print(f"\nUncut materials: skipped, for want of {chart}")
        return
    head, *three_plates = read(chart / "train.csv")
    cells = three_plates + read(chart / "test.csv")[1:]
    by_class: dict[str, list[float]] = defaultdict(list)
    heading("Uncut materials, in percent", ["cut, or asked", "answers", "held", "given away"])
    for pair in PAIRS:
        others = [cell for cell in cells if cell[0] not in pair]
        with tempfile.TemporaryDirectory() as scratch:
            shares = judge(program, Path(scratch), [head, *(cell for cell in three_plates if cell[0] in pair)], others)
        report("cut: " + " and ".join(pair), shares)
        for cell, share in zip(others, shares):
            by_class[next(name for name, words in CLASSES.items() if cell[0].startswith(words))].append(share)
    for name in CLASSES:
        report("asked: " + name, by_class[name])


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]) / "waterjet" / "desktop-chart")
