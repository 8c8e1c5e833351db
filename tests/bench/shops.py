"""A chart, a spoiled test and a wearing nozzle, in simulated shops that do not follow the priors.

Usage: shops.py [-v] PROGRAM [SHOPS] [NAME-FILTER]

The filter is a regular expression for the rows' names. -v adds each shop's figures and the warnings.
Safe speeds are judged against the truth, not against sampled cuts, so only the records are random.
"""

import argparse
import csv
import datetime
import io
import itertools
import os
import re
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Callable, Sequence

import numpy as np
from common import heading, row, run
from first_day import SCATTER, Shop
from scipy.stats import norm

MATERIALS = ["mild steel", "stainless steel", "aluminium"]
PLATES = [3, 6, 10, 15, 20, 25]
JOBS = list(itertools.product(MATERIALS, PLATES))
ALL_QUALITIES = (1, 2, 3, 4, 5)
QUALITY_EXPONENT, QUALITY_EXPONENT_DEVIATION = -1.15, 0.02
CHART_MATERIAL_DEVIATION, CHART_SLOPE_DEVIATION = 0.07, 0.08
TESTS = 6
WEEKS, WORKING_DAYS, JOBS_A_DAY, HOURS_A_DAY = 12, 5, 5, 4
NOZZLE_WEEKS = 5
CLOG_CHANCE, CLOG_NOTED_CHANCE = 0.01, 0.5
DROP_DAY = 6 * 7  # the Monday of week 7
FIRST_MONDAY = datetime.date(2026, 1, 5)
SIDE_BY_SIDE = 2
# Equally likely ratios of one cut's limit to the true one.
LUCK = np.exp(SCATTER * norm.ppf((np.arange(200) + 0.5) / 200))

Question = tuple[str, int, int]  # material, thickness, quality


@dataclass
class Verdict:
    """One training. Figures are shares, and NaN where the program states none."""

    held: float
    worst_plate: float
    given_away: float
    stated_error: float
    expected_error: float
    true_error: float
    warnings: list[str]


@dataclass
class Trained:
    summary: Any
    estimate: dict[Question, float]
    safe: dict[Question, float]


@dataclass(frozen=True)
class Habits:
    """How a shop works and keeps its log, and what happens to its machine."""

    qualities: tuple[int, ...] = (1, 2, 3)
    is_lenient: bool = False
    wear: float = 0.03  # a week
    drop: float = 0.0
    has_check_cut: bool = False
    clock: str = "date"  # or "nozzle hours", or "" for the rows' order alone

    def condition(self, day: int) -> float:
        return float((1 - self.wear) ** (day % (7 * NOZZLE_WEEKS) / 7)) * (1 - self.drop * (day >= DROP_DAY))

    def time_cells(self, day: int) -> list[object]:
        if not self.clock:
            return []
        return [date_of(day) if self.clock == "date" else hours_of(day)]


def date_of(day: int) -> datetime.date:
    return FIRST_MONDAY + datetime.timedelta(days=day)


def hours_of(day: int) -> int:
    weeks, days = divmod(day % (7 * NOZZLE_WEEKS), 7)
    return HOURS_A_DAY * (WORKING_DAYS * weeks + min(days, WORKING_DAYS))


def share_at(summary: Any, part: str, key: str) -> float:
    percent = (summary.get(part) or {}).get(key)
    return np.nan if percent is None else float(percent) / 100


def write_rows(path: Path, rows: Sequence[Sequence[object]]) -> Path:
    with path.open("w", newline="") as out:
        csv.writer(out, lineterminator="\n").writerows(rows)
    return path


class RecordingShop(Shop):
    def __init__(self, program: Path, folder: Path, seed: int) -> None:
        super().__init__(program, folder, seed)
        self.exponent = self.random.normal(QUALITY_EXPONENT, QUALITY_EXPONENT_DEVIATION)
        # Half of the shops log a new nozzle when they fit it on Saturday, the others with Monday's first job.
        self.notes_nozzle_at_once = seed % 2 == 0

    def truth(self, material: str, h: float, quality: int) -> float:
        return self.speed(material, h) * float(quality**self.exponent)

    def luck(self) -> float:
        return float(self.random.lognormal(0, SCATTER))

    def suggested(self, files: Sequence[Path], count: int, condition: float = 1) -> list[list[tuple[Question, float, str]]]:
        """The steps of each test that the program suggests, with their results."""
        sheet = run(self.program, "suggest", *files, "--machine", self.machine, "--count", count,
                    "material=" + ",".join(MATERIALS), "thickness=" + ",".join(map(str, PLATES))).output
        tests = []
        for _, group in itertools.groupby(csv.DictReader(io.StringIO(sheet)), lambda cells: cells["test"]):
            steps = list(group)
            quality = int(re.sub(r"\D", "", steps[0].get("quality", "")) or 1)
            job = (steps[0]["material"], int(steps[0]["thickness [mm]"]), quality)
            limit = self.truth(*job) * condition * self.luck()
            speeds = [float(step["speed [mm/min]"]) for step in steps]
            tests.append([(job, speed, "pass" if speed <= limit else "fail") for speed in speeds])
        return tests

    def first_tests(self, spoil: float = 1) -> Path:
        """One test's speeds are written down `spoil` times as high as they were cut."""
        tests = self.suggested([], TESTS)
        spoiled = self.random.integers(len(tests))
        rows = [[number + 1, m, h, f"{speed * (spoil if number == spoiled else 1):.5g}", result]
                for number, steps in enumerate(tests) for (m, h, _), speed, result in steps]
        return write_rows(self.folder / "tests.csv", [["test", "material", "thickness [mm]", "speed [mm/min]", "result"], *rows])

    def chart(self, share: float, qualities: Sequence[int]) -> Path:
        slope = self.random.normal(0, CHART_SLOPE_DEVIATION)
        level = {m: share * self.random.lognormal(0, CHART_MATERIAL_DEVIATION) for m in MATERIALS}
        rows = [[m, h, *(f"{self.speed(m, h) * level[m] * (h / 10) ** slope * q**QUALITY_EXPONENT:.4g}" for q in qualities)]
                for m, h in JOBS]
        return write_rows(self.folder / "chart.csv", [["material", "thickness [mm]", *(f"Q{q} [mm/min]" for q in qualities)], *rows])

    def train(self, words: Sequence[object], qualities: Sequence[int], hours: int = 0) -> Trained:
        model = self.folder / "m.jfm"
        summary = run(self.program, "train", *words, "--machine", self.machine, "-o", model, "--json").json()
        inputs = summary["model"]["inputs"]
        questions = [(m, h, q) for q in sorted({1, *qualities}) for m, h in JOBS]
        is_asked = [True, True, "quality" in inputs, "nozzle_hours" in inputs]
        rows = [("material", "thickness [mm]", "quality", "nozzle_hours"), *((*asked, hours) for asked in questions)]
        path = write_rows(self.folder / "asked.csv", [list(itertools.compress(cells, is_asked)) for cells in rows])
        answers = run(self.program, "predict", model, "--input", path, "--json").json()["answers"]
        if any(answer["lower"] is None for answer in answers):
            raise SystemExit("a question has no safe speed")
        law = [1 if "quality" in inputs else q**QUALITY_EXPONENT for _, _, q in questions]
        estimate, safe = ({asked: answer[key] * factor for asked, answer, factor in zip(questions, answers, law)}
                          for key in ("value", "lower"))
        return Trained(summary, estimate, safe)

    def verdict(self, model: Trained, qualities: Sequence[int], conditions: Sequence[float] = (1,)) -> Verdict:
        """`conditions` has the machine's share of its first speed, for each day on which the model is used."""
        safe = np.array([[[model.safe[m, h, q] / (self.truth(m, h, q) * c) for c in conditions] for q in qualities] for m, h in JOBS])
        estimate = np.array([model.estimate[m, h, 1] / (self.speed(m, h) * c) for m, h in JOBS for c in conditions])
        held = norm.sf(np.log(safe) / SCATTER)
        return Verdict(held=held.mean(), worst_plate=held.mean((1, 2)).min(), given_away=1 - safe.mean(),
                       stated_error=share_at(model.summary, "own" if "own" in model.summary else "test", "aard_percent"),
                       expected_error=share_at(model.summary, "own", "expected_error_percent"),
                       true_error=abs(np.outer(estimate, 1 / LUCK) - 1).mean(),
                       warnings=[str(warning) for warning in model.summary["warnings"]])

    def cut_job(self, model: Trained, habits: Habits, day: int) -> list[object]:
        (m, h), quality = JOBS[self.random.integers(len(JOBS))], int(self.random.choice(habits.qualities))
        speed = float(f"{model.safe[m, h, quality]:.4g}")
        limit = self.truth(m, h, 1 if habits.is_lenient else quality) * habits.condition(day) * self.luck()
        is_clogged, is_noted = self.random.random(2) < (CLOG_CHANCE, CLOG_NOTED_CHANCE)
        result = "pass" if speed <= limit and not is_clogged else "fail"
        return [*habits.time_cells(day), m, h, f"Q{quality}", speed, result, "clog" if is_clogged and is_noted else ""]

    def cut_week(self, model: Trained, habits: Habits, week: int) -> list[list[object]]:
        rows = [self.cut_job(model, habits, 7 * week + day) for day in range(WORKING_DAYS) for _ in range(JOBS_A_DAY)]
        if self.notes_nozzle_at_once and (week + 1) % NOZZLE_WEEKS == 0:
            saturday = habits.time_cells(7 * week + WORKING_DAYS) if habits.clock == "date" else habits.time_cells(0)
            rows.append([*saturday, "", "", "", "", "", "new nozzle"])
        if not self.notes_nozzle_at_once and week > 0 and week % NOZZLE_WEEKS == 0:
            rows[0][-1] = "new nozzle"
        return rows


def tests_alone(spoil: float, shop: RecordingShop) -> list[Verdict]:
    return [shop.verdict(shop.train([shop.first_tests(spoil)], [1]), [1])]


def tests_and_chart(share: float, qualities: Sequence[int], shop: RecordingShop) -> list[Verdict]:
    return [shop.verdict(shop.train([shop.first_tests(), shop.chart(share, qualities)], ALL_QUALITIES), ALL_QUALITIES)]


def chart_alone(share: float, shop: RecordingShop) -> list[Verdict]:
    return [shop.verdict(shop.train(["--chart", shop.chart(share, ALL_QUALITIES)], ALL_QUALITIES), ALL_QUALITIES)]


def weeks(habits: Habits, shop: RecordingShop) -> list[Verdict]:
    """The first week has the tests alone. The check cut is made on Friday, and the model trained at the weekend."""
    cut = ["material", "thickness [mm]", "quality", "speed [mm/min]", "result"]
    log: list[list[object]] = [[*([habits.clock] if habits.clock else []), *cut, "notes"]]
    checks: list[list[object]] = [["date", "test", *cut]]
    files, verdicts = [shop.first_tests()], []
    for week in range(WEEKS):
        days = range(7 * week, 7 * week + WORKING_DAYS)
        model = shop.train(files, habits.qualities, hours_of(days[WORKING_DAYS // 2]))
        verdicts.append(shop.verdict(model, habits.qualities, [habits.condition(day) for day in days]))
        log += shop.cut_week(model, habits, week)
        files[1:2] = [write_rows(shop.folder / "log.csv", log)]
        if habits.has_check_cut and week + 1 < WEEKS:
            steps = shop.suggested(files, 1, habits.condition(days[-1]))[0]
            checks += [[date_of(days[-1]), week + 1, m, h, "separation" if q == 1 else f"Q{q}", speed, result]
                       for (m, h, q), speed, result in steps]
            files[2:] = [write_rows(shop.folder / "checks.csv", checks)]
    return verdicts


@dataclass(frozen=True)
class Loss:
    """The machine keeps `share` of its speed from noon on some days before the last."""

    share: float
    days_before: int = 0
    jobs_a_day: int = 6
    speed: float = 0.9  # of the limit that the shop believes in
    quality: int = 1
    has_check_cut: bool = False


def sudden_loss(loss: Loss, shop: RecordingShop) -> list[Verdict]:
    """Four weeks of jobs and check cuts. The shop notices the loss after two days, and slows down."""
    habits, last = Habits(wear=0.01), 7 * 3 + WORKING_DAYS - 1
    noon = last - loss.days_before + 0.5
    cut = ["material", "thickness [mm]", "quality", "speed [mm/min]", "result"]
    log: list[list[object]] = [["date", *cut]]
    checks: list[list[object]] = [["date", "test", *cut]]

    def limit(m: str, h: int, quality: int, time: float) -> float:
        return shop.truth(m, h, quality) * habits.condition(int(time)) * (loss.share if time >= noon else 1)

    for day in (day for day in range(last + 1) if day % 7 < WORKING_DAYS):
        for job in range(loss.jobs_a_day):
            (m, h), time = JOBS[shop.random.integers(len(JOBS))], day + job / loss.jobs_a_day
            speed = loss.speed * limit(m, h, loss.quality, time if time > noon + 2 else min(day, noon - 1))
            passes = speed <= limit(m, h, loss.quality, time) * shop.luck() and shop.random.random() > CLOG_CHANCE
            log.append([date_of(day), m, h, f"Q{loss.quality}", f"{speed:.4g}", "pass" if passes else "fail"])
        if day % 7 == WORKING_DAYS - 1 and (day < last or loss.has_check_cut):
            m, h = JOBS[shop.random.integers(len(JOBS))]
            reached = limit(m, h, 1, day + 0.9) * shop.luck()
            checks += [[date_of(day), day, m, h, "Q1", f"{reached * step:.4g}", result]
                       for step, result in ((0.97, "pass"), (1.03, "fail"))]
    files = [shop.first_tests(), write_rows(shop.folder / "log.csv", log), write_rows(shop.folder / "checks.csv", checks)]
    conditions = [habits.condition(last + 3 + day) * loss.share for day in range(WORKING_DAYS)]
    return [shop.verdict(shop.train(files, [loss.quality]), [loss.quality], conditions)]


Story = Callable[[RecordingShop], list[Verdict]]
FINE = (2, 3, 4)
STORIES: dict[str, Story] = {
    "six tests": partial(tests_alone, 1),
    **{f"tests, chart at {share}, Q{qualities[0]} to Q5": partial(tests_and_chart, share, qualities)
       for qualities in (ALL_QUALITIES, ALL_QUALITIES[1:]) for share in (0.7, 1, 1.3)},
    "chart at 1.2 alone": partial(chart_alone, 1.2),
    **{f"one test at {spoil}": partial(tests_alone, spoil) for spoil in (0.6, 1.7, 1.3)},
    "loss: none": partial(sudden_loss, Loss(1)),
    "loss: none, check cut": partial(sudden_loss, Loss(1, has_check_cut=True)),
    "loss: 15%, three jobs since": partial(sudden_loss, Loss(0.85)),
    "loss: 30%, three jobs since": partial(sudden_loss, Loss(0.7)),
    "loss: 30%, three slow jobs since": partial(sudden_loss, Loss(0.7, speed=0.75)),
    "loss: 30%, three jobs at Q3 since": partial(sudden_loss, Loss(0.7, quality=3)),
    "loss: 10%, nine jobs since": partial(sudden_loss, Loss(0.9, 1)),
    "loss: 20%, nine jobs since": partial(sudden_loss, Loss(0.8, 1)),
    "loss: 10%, a check cut since": partial(sudden_loss, Loss(0.9, 2, speed=0.5, has_check_cut=True)),
    "loss: 20%, a check cut since": partial(sudden_loss, Loss(0.8, 2, speed=0.5, has_check_cut=True)),
    "loss: 25%, two weeks ago": partial(sudden_loss, Loss(0.75, 15, has_check_cut=True)),
    "weeks: wear, strict log": partial(weeks, Habits()),
    "weeks: wear, lenient log": partial(weeks, Habits(is_lenient=True)),
    "weeks: wear, all at Q1": partial(weeks, Habits(qualities=(1,))),
    "weeks: wear, 8% drop, Q2 to Q4, lenient, check cut": partial(weeks, Habits(FINE, True, drop=0.08, has_check_cut=True)),
    "weeks: no wear, Q2 to Q4, lenient, check cut": partial(weeks, Habits(FINE, True, wear=0, has_check_cut=True)),
    "weeks: wear, strict log without dates": partial(weeks, Habits(clock="")),
    "weeks: wear, strict log with nozzle hours": partial(weeks, Habits(clock="nozzle hours")),
}


def live(program: Path, story: Story, seed: int) -> list[Verdict] | str:
    """Returns the program's last words if it refuses."""
    with tempfile.TemporaryDirectory() as scratch:
        try:
            return story(RecordingShop(program, Path(scratch), seed))
        except SystemExit as refusal:
            return str(refusal).strip().rpartition("\n")[2].replace(scratch + "/", "")


def percent(shares: Sequence[float]) -> str:
    known = [share for share in shares if not np.isnan(share)]
    return f"{100 * np.mean(known):.1f}" if known else "-"


def figures(shops: Sequence[list[Verdict]]) -> list[str]:
    every = [verdict for shop in shops for verdict in shop]
    by_week = [[verdict.held for verdict in week] for week in zip(*shops)]
    worst = min(by_week, key=sum) if len(by_week) > 1 else [verdict.worst_plate for verdict in every]
    rest = zip(*((v.given_away, v.stated_error, v.expected_error, v.true_error, float(bool(v.warnings))) for v in every))
    return [percent([verdict.held for verdict in every]), percent(worst), *map(percent, rest)]


def print_details(lives: Sequence[list[Verdict] | str]) -> None:
    for seed, shop in enumerate(lives):
        row(f"  shop {seed}", *([shop] if isinstance(shop, str) else figures([shop])))
    shops = [shop for shop in lives if not isinstance(shop, str)]
    if shops and len(shops[0]) > 1:
        print("    held by week:", *(percent([verdict.held for verdict in week]) for week in zip(*shops)))
        print("    given away by week:", *(percent([verdict.given_away for verdict in week]) for week in zip(*shops)))
    warnings = Counter(re.sub(r"\d+(\.\d+)?", "N", re.sub(r"/\S*/", "", text))
                       for shop in shops for verdict in shop for text in verdict.warnings)
    for text, count in warnings.most_common():
        print(f"    {count} times: {text}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-v", "--verbose", action="store_true")
    parser.add_argument("program", type=Path)
    parser.add_argument("shops", type=int, nargs="?", default=12)
    parser.add_argument("filter", nargs="?", default="")
    options = parser.parse_intermixed_args()
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    heading(f"A shop's records, in percent, as the mean of {options.shops} simulated shops",
            ["records", "held", "worst plate or week", "given away", "stated error", "expected error", "true error", "warned"])
    with ThreadPoolExecutor(SIDE_BY_SIDE) as pool:
        for name, story in STORIES.items():
            if not re.search(options.filter, name):
                continue
            lives = list(pool.map(partial(live, options.program, story), range(options.shops)))
            shops = [shop for shop in lives if not isinstance(shop, str)]
            row(name, *(figures(shops) if len(shops) == len(lives) else [f"refused in {len(lives) - len(shops)}"]))
            if options.verbose:
                print_details(lives)


if __name__ == "__main__":
    main()
