"""Time and memory as the records grow, on simulated data, beside NumPy doing the bare minimum.

Usage: scale.py JETFEED
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from common import heading, row, run

SAMPLE = Path(__file__).parents[2] / "data/sets/mild-steel-simulated.csv"
NUMPY_POWER_LAW = """
import sys, numpy as np
table = np.log(np.loadtxt(sys.argv[1], delimiter=",", skiprows=1, usecols=(0, 1, 2, 4, 5)))
np.linalg.lstsq(np.c_[np.ones(len(table)), table[:, :-1]], table[:, -1], rcond=None)
"""


def write_cuts(path: Path, count: int) -> None:
    """Every record has a setting of its own, which is the slowest case."""
    random = np.random.default_rng(1)
    settings = random.uniform([260, 4, 1.5, 50], [400, 12, 5, 200], (count, 4))
    pressure, flow, standoff, speed = settings.T
    reused = random.random(count) < 0.5
    depth = (pressure - 120) ** 1.1 * flow**0.9 * np.exp(-flow / 13) / (50 + standoff**2)
    depth *= np.where(reused, 60, 100) / (speed + 35) * random.lognormal(0, 0.03, count)
    with path.open("w") as out:
        out.write("pressure [MPa],abrasive_flow [g/s],standoff [mm],abrasive,speed [mm/min],")
        out.write("depth [mm] (simulated)\n")
        for (p, m, s, u), old, d in zip(settings.tolist(), reused.tolist(), depth.tolist()):
            out.write(f"{p:.1f},{m:.2f},{s:.2f},{'reused' if old else 'new'},{u:.1f},{d:.3f}\n")


def write_wide(path: Path, count: int, inputs: int, categories: int) -> None:
    random = np.random.default_rng(2)
    x = random.uniform(1, 2, (count, inputs))
    kind = random.integers(categories, size=count)
    y = 5 + np.sin(4 * x[:, 0] * x[:, 1]) + x[:, 2] * kind / categories + random.normal(0, 0.1, count)
    lines = [",".join([f"x{k}" for k in range(inputs)] + ["material", "speed"])]
    lines += [",".join([*map("{:.4f}".format, a), f"m{b}", f"{c:.4f}"]) for a, b, c in zip(x, kind, y)]
    path.write_text("\n".join(lines) + "\n")


def measure_training(jetfeed: str, scratch: Path) -> None:
    cuts, model = scratch / "cuts.csv", scratch / "model.jfm"
    heading("The default model", ["records", "seconds", "MB"])
    done = run(jetfeed, "train", SAMPLE, "-o", model)
    row("the sample set", f"{done.seconds:.1f}", f"{done.megabytes:.0f}")
    for count, inputs, categories in [(2000, 4, 1), (2000, 30, 1), (2000, 8, 60), (10000, 8, 5)]:
        write_wide(cuts, count, inputs, categories)
        done = run(jetfeed, "train", cuts, "--holdout", 0, "-o", model)
        row(f"{count:,} with {inputs} numbers, {categories} materials", f"{done.seconds:.1f}",
            f"{done.megabytes:.0f}")
    heading("Many records", ["records", "tool", "seconds", "MB", "time / NumPy's"])
    for count in (100_000, 1_000_000):
        write_cuts(cuts, count)
        peer = run(sys.executable, "-c", NUMPY_POWER_LAW, cuts)
        runs = {"NumPy, loadtxt and lstsq": peer}
        for kind in ("power", "auto"):
            runs[f"--model {kind}"] = run(jetfeed, "train", cuts, "--model", kind, "-o", model)
        for tool, done in runs.items():
            row(f"{count:,}", tool, f"{done.seconds:.2f}", f"{done.megabytes:.0f}",
                f"{done.seconds / peer.seconds:.1f}")


def write_program(path: Path, lines: int) -> None:
    """Rectangles with one round corner, so that nearly every move is split."""
    with path.open("w") as out:
        out.write("G21 G90\n")
        for part in range(lines // 8):
            x, y = 90.125 * (part % 300), 70.25 * (part // 300)
            out.write(f"G0 X{x} Y{y}\nM3\nG1 X{x + 80} F100\nY{y + 40}\nG3 X{x + 60} Y{y + 60} R20\n")
            out.write(f"G1 X{x}\nY{y}\nM5\n")


def measure_planning(jetfeed: str, scratch: Path) -> None:
    model, program = scratch / "model.jfm", scratch / "program.nc"
    heading("Planning", ["task", "seconds", "MB", "time / peer's"])
    run(jetfeed, "train", SAMPLE, "--solver", "pinv", "--neurons", 100, "-o", model)
    done = run(jetfeed, "advise", model, "--machine", SAMPLE.parent / "machine.ini", "thickness=16")
    row("advise, with 100 neurons", f"{done.seconds:.2f}", f"{done.megabytes:.0f}", "")
    write_program(program, 1_000_000)
    job = ["pressure=335", "abrasive_flow=10", "standoff=3", "abrasive=reused", "thickness=17"]
    done = run(jetfeed, "gcode", model, program, "-o", scratch / "out.nc", *job)
    peer = run("sed", "-E", "s/F[0-9.]+/F60/", program)
    row("gcode, 1,000,000 lines, beside sed replacing each F", f"{done.seconds:.2f}",
        f"{done.megabytes:.0f}", f"{done.seconds / peer.seconds:.1f}")


def main(jetfeed: str) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        measure_training(jetfeed, Path(scratch))
        measure_planning(jetfeed, Path(scratch))


if __name__ == "__main__":
    main(sys.argv[1])
