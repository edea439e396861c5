"""Measure this checkout and a named commit by turns, and give each figure as a ratio.

Both are measured by this checkout's benchmarks, on the packages that are installed now.
"""

import io
import json
import shutil
import statistics
import subprocess
import sys
import tempfile
import zipfile
from collections import defaultdict
from contextlib import ExitStack
from pathlib import Path
from subprocess import PIPE

import click

from benchmarks.report import Measure

ROOT = Path(__file__).resolve().parent.parent
SUITES = ("drag", "science", "page", "room", "memory")
# Version 1.1. No earlier commit has all that the benchmarks use.
LAST_RELEASE = "b58a09c"
# The short measures that each side makes in one turn of `drag`.
SHORT_TURNS = 500
# By what was measured, its figure in each turn.
Turns = dict[str, list[Measure]]


def lay_out(commit: str, folder: Path) -> None:
    """The commit's product, under this checkout's benchmarks and their helpers."""
    packed = subprocess.run(
        ["git", "archive", "--format=zip", "--end-of-options", commit],
        cwd=ROOT,
        capture_output=True,
    )
    if packed.returncode:
        raise click.ClickException(f"There is no commit {commit} here. Name one from `git log`.")
    zipfile.ZipFile(io.BytesIO(packed.stdout)).extractall(folder)
    for name in ("benchmarks", "tests"):
        shutil.copytree(ROOT / name, folder / name, dirs_exist_ok=True)


def take_turn(suite: str, folder: Path, turns: Turns) -> None:
    command = [sys.executable, "-m", f"benchmarks.{suite}", "--json"]
    done = subprocess.run(command, cwd=folder, stdout=PIPE)
    if done.returncode:
        raise click.ClickException(f"The {suite} benchmark failed in {folder}, as said above.")
    for line in done.stdout.splitlines():
        measure = Measure(*json.loads(line))
        turns[measure.what].append(measure)


def take_short_turns(sides: list[tuple[Path, Turns]]) -> None:
    """One turn of `drag`, in which both sides stay alive and alternate many times a second."""
    command = [sys.executable, "-m", "benchmarks.drag", "--on-call"]
    with ExitStack() as stack:
        callers = []
        for folder, _ in sides:
            process = subprocess.Popen(command, cwd=folder, stdin=PIPE, stdout=PIPE, text=True)
            callers.append((stack.enter_context(process), defaultdict(list)))
        for _ in range(SHORT_TURNS):
            for process, found in callers:
                print(file=process.stdin, flush=True)
                if not (line := process.stdout.readline()):
                    raise click.ClickException("The drag benchmark failed, as said above.")
                measure = Measure(*json.loads(line))
                found[measure.what].append(measure)
    for (_, turns), (_, found) in zip(sides, callers, strict=True):
        for what, measures in found.items():
            middle = statistics.median(measure.value for measure in measures)
            turns[what].append(measures[0]._replace(value=middle))


def compared(ours: list[Measure], theirs: list[Measure]) -> str:
    """Both medians, then the median and the range of the ratios, turn by turn."""
    now = statistics.median(turn.value for turn in ours)
    # An older commit lacks what measures a newer feature.
    then = f"{statistics.median(turn.value for turn in theirs):.3g}" if theirs else "-"
    ratios = [a.value / b.value for a, b in zip(ours, theirs, strict=False) if b.value]
    ratio = ""
    if ratios:
        ratio = f"{statistics.median(ratios):.2f} ({min(ratios):.2f}-{max(ratios):.2f})"
    middle = ours[0]._replace(value=now)
    return f"{middle.what:<62}{now:>9.3g}{then:>9} {middle.unit:<4}{ratio:<19}{middle.verdict()}"


@click.command(help=__doc__)
@click.argument("suites", nargs=-1, type=click.Choice(SUITES))
@click.option("--against", default=LAST_RELEASE, show_default=True, metavar="COMMIT")
@click.option("--turns", default=3, show_default=True, type=click.IntRange(1, 20))
def main(suites: tuple[str, ...], against: str, turns: int) -> None:
    with tempfile.TemporaryDirectory() as other:
        lay_out(against, Path(other))
        for suite in suites or SUITES:
            ours: Turns = defaultdict(list)
            theirs: Turns = defaultdict(list)
            sides = [(ROOT, ours), (Path(other), theirs)]
            for _ in range(turns):
                if suite == "drag":
                    take_short_turns(sides)
                else:
                    for folder, found in sides:
                        take_turn(suite, folder, found)
                # Whoever went second goes first, so that a machine's drift favours neither.
                sides.reverse()
            click.echo(f"\n{suite:<62}{'now':>9}{against[:8]:>9}     ratio (range)")
            for what in ours:
                click.echo(compared(ours[what], theirs[what]))


if __name__ == "__main__":
    main()
