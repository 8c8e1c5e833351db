"""jetfeed's default model beside scikit-learn and XGBoost: accuracy, size and training time.

Usage: accuracy.py BUILD_FOLDER REFERENCE_FOLDER
"""

import csv
import sys
import tempfile
import time
import warnings
from pathlib import Path
from typing import Any, Callable, Iterator

import numpy as np
from common import heading, row, run
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, ConstantKernel, WhiteKernel
from sklearn.model_selection import GridSearchCV, KFold
from sklearn.neural_network import MLPRegressor
from sklearn.svm import SVR
from xgboost import XGBRegressor

Array = Any
SETS = ["uci/yacht", "uci/concrete", "uci/power-plant", "waterjet/desktop-chart"]
GAUSSIAN_PROCESS_RECORDS = 1500


class Problem:
    """A train and test pair with the target last, standardised. A chart is taken in logarithms."""

    def __init__(self, train: Path, test: Path, logarithmic: bool) -> None:
        header, *rows = csv.reader(train.open())
        count = len(rows)
        rows += list(csv.reader(test.open()))[1:]
        self.target = header[-1]
        self.logarithmic = logarithmic
        table = np.column_stack([self.encode(column) for column in zip(*rows)])
        self.mean, self.deviation = table[:count].mean(0), table[:count].std(0)
        table = (table - self.mean) / self.deviation
        self.x, self.y = table[:count, :-1], table[:count, -1]
        self.test_x, self.test_y = table[count:, :-1], self.restore(table[count:, -1])

    def encode(self, cells: tuple[str, ...]) -> Array:
        try:
            numbers = np.array(cells, dtype=float)
        except ValueError:
            return np.array([[cell == name for name in sorted(set(cells))] for cell in cells], float)
        return np.log(numbers) if self.logarithmic else numbers

    def restore(self, scaled: Array) -> Array:
        values = scaled * self.deviation[-1] + self.mean[-1]
        return np.exp(values) if self.logarithmic else values

    def error(self, model: Any) -> float:
        miss = self.restore(model.predict(self.test_x)) - self.test_y
        if self.logarithmic:
            return float(100 * np.mean(np.abs(miss / self.test_y)))
        return float(np.sqrt(np.mean(miss**2)))


def searched(model: Any, grid: dict[str, list[float]], problem: Problem) -> Any:
    folds = KFold(3, shuffle=True, random_state=0)
    return GridSearchCV(model, grid, cv=folds).fit(problem.x, problem.y).best_estimator_


def network(problem: Problem) -> tuple[Any, int]:
    blank = MLPRegressor((32,), "tanh", solver="lbfgs", max_iter=1000, random_state=0)
    model = searched(blank, {"alpha": [0.01, 0.1, 1]}, problem)
    return model, 4 * sum(part.size for part in model.coefs_ + model.intercepts_)


def support_vectors(problem: Problem) -> tuple[Any, int]:
    model = searched(SVR(epsilon=0.05), {"C": [3, 30], "gamma": [0.1, 0.5]}, problem)
    return model, 4 * (model.support_vectors_.size + model.dual_coef_.size)


def gaussian_process(problem: Problem) -> tuple[Any, int]:
    x, y = problem.x[:GAUSSIAN_PROCESS_RECORDS], problem.y[:GAUSSIAN_PROCESS_RECORDS]
    kernel = ConstantKernel() * RBF(np.ones(x.shape[1])) + WhiteKernel(0.1)
    return GaussianProcessRegressor(kernel).fit(x, y), 4 * (x.size + y.size)


def boosted_trees(problem: Problem) -> tuple[Any, int]:
    blank = XGBRegressor(n_estimators=600, learning_rate=0.05, subsample=0.8)
    model = searched(blank, {"max_depth": [3, 5, 8]}, problem)
    return model, len(model.get_booster().save_raw())


PEERS: dict[str, Callable[[Problem], tuple[Any, int]]] = {
    "MLPRegressor": network,
    "SVR": support_vectors,
    "Gaussian process": gaussian_process,
    "XGBoost": boosted_trees,
}


def compare(jetfeed: Path, folder: Path, model: Path) -> Iterator[tuple[str, float, int, float]]:
    problem = Problem(folder / "train.csv", folder / "test.csv", "chart" in folder.name)
    trained = run(
        jetfeed, "train", folder / "train.csv", "--target", problem.target, "--holdout", 0, "-o", model
    )
    figures = run(jetfeed, "eval", model, folder / "test.csv", "--json").json()
    error = figures["aard_percent" if problem.logarithmic else "rmse"]
    yield "jetfeed", error, model.stat().st_size, trained.seconds
    for name, fit in PEERS.items():
        start = time.perf_counter()
        peer, size = fit(problem)
        yield name, problem.error(peer), size, time.perf_counter() - start


def race_one_fit(build: Path, folder: Path, model: Path) -> None:
    """Ten sigmoid neurons each. The whole command also reads the file and fits the folds."""
    jetfeed = build / "jetfeed"
    problem = Problem(folder / "train.csv", folder / "test.csv", False)
    ours, theirs = [], []
    for seed in range(1, 6):
        flags = ["--model", "mlp", "--holdout", 0, "--seed", seed, "--target", problem.target]
        trained = run(jetfeed, "train", folder / "train.csv", *flags, "-o", model)
        error = run(jetfeed, "eval", model, folder / "test.csv", "--json").json()["rmse"]
        alone = float(run(build / "bench-fit", folder / "train.csv", problem.target, seed).output)
        ours.append((error, alone, trained.seconds))
        start = time.perf_counter()
        peer = MLPRegressor((10,), "logistic", solver="lbfgs", max_iter=2000, random_state=seed)
        peer.fit(problem.x, problem.y)
        theirs.append((problem.error(peer), time.perf_counter() - start))
    (error, seconds, whole), (peer_error, peer_seconds) = np.mean(ours, 0), np.mean(theirs, 0)
    row(folder.name, f"{error:.3f}", f"{peer_error:.3f}", f"{seconds:.3f}", f"{peer_seconds:.3f}",
        f"{peer_seconds / seconds:.1f}", f"{peer_seconds / whole:.1f}")


def main(build: Path, reference: Path) -> None:
    if not reference.is_dir():
        print(f"skipped the accuracy benchmark: no reference data in {reference}")
        return
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as scratch:
        model = Path(scratch) / "model.jfm"
        heading("One fit of 10 neurons, the mean of 5 seeds",
                ["set", "RMSE", "MLPRegressor's", "seconds", "MLPRegressor's", "times as fast",
                 "whole command"])
        for name in SETS[:3]:
            race_one_fit(build, reference / name, model)
        heading("Test RMSE (for desktop-chart, AARD %)",
                ["set", "tool", "error", "kB", "seconds", "time / jetfeed's"])
        for name in SETS:
            results = list(compare(build / "jetfeed", reference / name, model))
            for tool, error, size, seconds in results:
                row(Path(name).name, tool, f"{error:.3f}", f"{size / 1000:.1f}", f"{seconds:.1f}",
                    f"{seconds / results[0][3]:.1f}")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
