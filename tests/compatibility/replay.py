"""Runs corpus/commands.txt through each released program and through today's.

Usage: replay.py JETFEED NAME=RELEASED_JETFEED...

What succeeded in a release must succeed today, write the same files and keep every JSON key: both
on today's own files and on those that the release wrote. A release that was not built is skipped.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

CORPUS = Path(__file__).resolve().parent / "corpus"
REFUSALS = (1, 2)  # bad input and wrong usage; any other status is no way to correct a result
LONGEST_SECONDS = 120  # the slowest command takes a few, so this one hangs
# The keys in these objects are the records' columns and categories.
NAMED_BY_RECORDS = (".coefficients", ".categories", ".categories.*")


@dataclass
class Command:
    line: int
    text: str
    excepted: set[str] = field(default_factory=set)  # the releases whose result was wrong


@dataclass
class Outcome:
    status: int
    keys: set[str]
    empty_lists: set[str]
    written: set[str]
    complaint: str


def read_chains() -> list[list[Command]]:
    chains: list[list[Command]] = [[]]
    for number, line in enumerate((CORPUS / "commands.txt").read_text("utf-8").splitlines(), 1):
        releases, _, reason = line.removeprefix("except ").partition(": ")
        if line.startswith("$ "):
            chains[-1].append(Command(number, line[2:]))
        elif line.startswith("except ") and reason and chains[-1]:
            chains[-1][-1].excepted.update(releases.split())
        elif not line:
            chains.append([])
        elif not line.startswith("#"):
            sys.exit(f"commands.txt:{number}: neither a command nor an exception with its reason")
    return [chain for chain in chains if chain]


def add_keys(value: object, path: str, to: Outcome) -> None:
    """A path is written as in contract.txt, with * for each item of a list."""
    if isinstance(value, dict):
        for key, item in value.items():
            inner = f"{path}.{'*' if path.endswith(NAMED_BY_RECORDS) else key}"
            to.keys.add(inner)
            add_keys(item, inner, to)
    elif isinstance(value, list):
        if not value:
            to.empty_lists.add(f"{path}.*")
        for item in value:
            add_keys(item, f"{path}.*", to)


def list_files(folder: Path) -> set[str]:
    return {path.name for path in folder.iterdir()}


def reads_earlier_output(command: Command, folder: Path) -> bool:
    words = command.text.split()
    read = {word for flag, word in zip(words, words[1:]) if flag != "-o"}
    return bool(read & (list_files(folder) - list_files(CORPUS)))


def run(program: Path, command: Command, folder: Path) -> Outcome:
    before = list_files(folder)
    # Chains run side by side, so each has one thread.
    environment = {**os.environ, "PATH": f"{program.parent}:{os.environ['PATH']}",
                   "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(command.text, shell=True, cwd=folder, env=environment, check=False,
                          stdin=subprocess.DEVNULL, capture_output=True, errors="replace",
                          timeout=LONGEST_SECONDS)
    got = Outcome(done.returncode, set(), set(), list_files(folder) - before,
                  done.stderr.strip().rpartition("\n")[2])
    if got.status == 0 and "--json" in command.text.split():
        add_keys(json.loads(done.stdout), "", got)
    return got


def find_loss(then: Outcome, now: Outcome) -> str:
    if now.status != 0:
        return f"status {now.status}: {now.complaint}"
    lost = [f"the key {key[1:]}" for key in sorted(then.keys - now.keys)
            if not key.startswith(tuple(now.empty_lists))]
    lost += [f"the file {name}" for name in sorted(then.written - now.written)]
    return f"lacks {', '.join(lost)}" if lost else ""


def compare(release: str, command: Command, then: Outcome, nows: dict[str, Outcome]) -> list[str]:
    losses = {files: find_loss(then, now) for files, now in nows.items() if then.status == 0}
    if release not in command.excepted:
        return [f"worked in {release}; on {files} files, {loss}"
                for files, loss in losses.items() if loss]
    if not any(losses.values()):
        return [f"needs no exception for {release}"]
    return [f"status {now.status} is no refusal"
            for now in nows.values() if now.status not in (0, *REFUSALS)]


def replay(chain: list[Command], today: Path, releases: dict[str, Path], whole: bool) -> list[str]:
    faults: list[str] = []
    with tempfile.TemporaryDirectory() as scratch:
        folders = {name: shutil.copytree(CORPUS, Path(scratch, name))
                   for name in ("today", *releases)}
        for command in chain:
            own = run(today, command, folders["today"])
            found: list[str] = []
            has_worked = False
            for name, program in releases.items():
                nows = {"today's": own}
                if reads_earlier_output(command, folders[name]):
                    copy = shutil.copytree(folders[name], Path(scratch, f"{name}-{command.line}"))
                    nows[f"{name}'s"] = run(today, command, copy)
                then = run(program, command, folders[name])
                has_worked |= then.status == 0
                found += compare(name, command, then, nows)
            if whole and not has_worked:
                found.append(f"worked in no release, so it checks nothing: {then.complaint}")
            faults += [f"commands.txt:{command.line}: {command.text}\n    {it}" for it in found]
    return faults


def main() -> int:
    today = Path(sys.argv[1]).resolve()
    asked = {name: Path(path).resolve() for name, path in (it.split("=", 1) for it in sys.argv[2:])}
    releases = {name: path for name, path in asked.items() if path.exists()}
    for name in sorted(asked.keys() - releases.keys()):
        print(f"replay: release {name} is skipped, since it was not built")
    if not releases:
        return 0
    chains = read_chains()
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        replayed = pool.map(lambda it: replay(it, today, releases, releases == asked), chains)
        faults = [fault for found in replayed for fault in found]
    print(*faults, f"replay: {sum(map(len, chains))} commands against "
          f"{' and '.join(releases)}; {len(faults)} faults", sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
