"""Curved charts with three plates a material, beside straight lines on log-log paper.

The charts are simulated: ln speed = a + b ln h - c h, each material over its own range of thickness.

Usage: curves.py PROGRAM [SEEDS]
"""

import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from common import heading, row, run

GENTLEST, STEEPEST = -0.6, -3.0  # the slope of ln speed on ln thickness


@dataclass(frozen=True)
class Family:
    name: str
    materials: int
    thin_slopes: tuple[float, float]  # at the thinnest plate
    bends: tuple[float, float]  # how much steeper the thickest plate's is
    is_even: bool = False  # the middle plate lies halfway on a plain scale, not on a logarithmic one
    rounding: float = 0.005


FAMILIES = [
    Family("6 materials, mildly bent", 6, (-1.1, GENTLEST), (0, 0.8)),
    Family("6 materials, strongly bent", 6, (-0.8, GENTLEST), (0.8, 2.4), is_even=True),
    Family("20 materials of every shape", 20, (-2, GENTLEST), (0, 2.4)),
    Family("the same, with 3% scatter", 20, (-2, GENTLEST), (0, 2.4), rounding=0.03),
    Family("3 materials of every shape", 3, (-2, GENTLEST), (0, 2.4)),
]


def make_chart(family: Family, random: Any) -> tuple[list[Any], list[Any], list[float]]:
    """The chart's cells, the plates between them with their true speeds, and the peer's answers."""
    cells, asked, peer = [], [], []
    for material in range(family.materials):
        thinnest = random.uniform(0.4, 3)
        thickest = thinnest * random.uniform(6, 40)
        thin = random.uniform(*family.thin_slopes)
        c = (thin - max(thin - random.uniform(*family.bends), STEEPEST)) / (thickest - thinnest)
        b, a = thin + c * thinnest, random.uniform(4.5, 7.5)
        share = random.uniform(0.35, 0.65)
        middle = thinnest + 0.7 * share * (thickest - thinnest) if family.is_even else thinnest * (thickest / thinnest) ** share
        plates = np.round([thinnest, middle, thickest], 2)
        between = np.concatenate([np.geomspace(plates[i], plates[i + 1], 4)[1:-1] for i in range(2)])
        noted, true = (a + b * np.log(h) - c * h + random.normal(0, family.rounding, len(h)) for h in (plates, between))
        cells += [(f"m{material}", h, np.exp(u)) for h, u in zip(plates, noted)]
        asked += [(f"m{material}", h, np.exp(u)) for h, u in zip(between, true)]
        peer += list(np.exp(np.interp(np.log(between), np.log(plates), noted)))
    return cells, asked, peer


def judge(program: Path, family: Family, seed: int) -> list[float]:
    cells, asked, peer = make_chart(family, np.random.default_rng(seed))
    with tempfile.TemporaryDirectory() as scratch:
        chart, plates, model = (Path(scratch, name) for name in ("chart.csv", "asked.csv", "m.jfm"))
        chart.write_text("material,thickness [mm],speed [mm/min] (simulated)\n" + "".join(f"{m},{h},{u:.5g}\n" for m, h, u in cells))
        plates.write_text("material,thickness [mm]\n" + "".join(f"{m},{h}\n" for m, h, _ in asked))
        run(program, "train", chart, "-o", model)
        answers = run(program, "predict", model, "--input", plates, "--json").json()["answers"]
    true = np.array([u for _, _, u in asked])
    value, safe = (np.array([answer[key] for answer in answers]) / true for key in ("value", "lower"))
    return [float(np.mean(x)) for x in (abs(value - 1), abs(peer / true - 1), safe <= 1, 1 - safe)]


def main(program: Path, seeds: int) -> None:
    heading(f"Three plates a material, in percent, as the mean of {seeds} simulated charts",
            ["chart", "error", "log-log interpolation's", "held", "given away"])
    for family in FAMILIES:
        row(family.name, *(f"{100 * x:.1f}" for x in np.mean([judge(program, family, seed) for seed in range(seeds)], 0)))


if __name__ == "__main__":
    main(Path(sys.argv[1]), int((sys.argv[2:] or ["12"])[0]))
