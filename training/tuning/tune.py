"""Sets the tuned weights by a search along each in turn: python -m tuning.tune polygons|tracings CASES [NAME...].

It fits the fonts of `cases.py` through `benches/quality`, and rewrites `tuned.json`. It prints the mean figures before
and after, on the fonts that it tuned on and on those that it did not. NAMEs limit it to some weights or groups of them.
"""

from __future__ import annotations

import copy
import csv
import json
import math
import os
import subprocess
import sys
from pathlib import Path
from statistics import fmean

from tuning.cases import cases

ROOT = Path(__file__).parents[2]
WEIGHTS = {"polygons": ROOT / "src/source/polygon/tuned.json", "tracings": ROOT / "src/source/traced/tuned.json"}
FACTOR = 1.4  # finer steps find only the chance of a few glyphs
LEAST_GAIN = 0.12  # a smaller one is the chance of a few glyphs, and would not carry over to other fonts
MOST_MOVES = 3  # of one weight
SHARES = ("sure_kink_discount", "widening")  # these cannot exceed 1

# The columns that the benchmark prints, and what a rise of 1 in each costs. A hundredth of the distance costs 1.
COSTS = {"points": 60, "over": 100, "kinks": 0.25, "extrema": 0.2, "corners": -150, "edges": -100, "invented": 8}
COSTS |= {"distance": 100, "twins": -35, "stems": -35, "heights": -45, "mirror": -6}
# A tracing's fit has fewer points than its design already, and lies nearer than the eye can tell. What still shows is
# unequal serifs and wrong corners.
OWN_COSTS: dict[str, dict[str, float]] = {
    "polygons": {},
    "tracings": {"points": 15, "corners": -80, "invented": 15, "distance": 35, "twins": -60},
}
BY_LOGARITHM = ("points", "distance")
BREACH = 1.5  # the cost of each figure that is worse than `tests/quality.csv` holds it
HELD_KINDS = {"polygons": ("polygon:", "shipped:400:"), "tracings": ("traced:",)}

Weights = dict[str, dict[str, dict[str, float]]]
Figures = dict[str, float]


def benchmark() -> str:
    command = ["cargo", "bench", "--bench", "quality", "--features", "tuning", "--no-run", "--message-format", "json"]
    messages = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout.splitlines()
    built = [message for message in map(json.loads, messages) if message.get("target", {}).get("name") == "quality"]
    return str(built[0]["executable"])


def run(program: str, weights: Weights, names: list[str]) -> list[str]:
    """A row for each case, and then a line for each held figure that is breached."""
    environment = os.environ | {"GLYPHFIT_WEIGHTS": json.dumps(weights)}
    done = subprocess.run([program, *names], cwd=ROOT, env=environment, check=True, stdout=subprocess.PIPE, text=True)
    return done.stdout.splitlines()[2:]


def figures(row: str) -> Figures:
    return {name: float(cell) for name, cell in zip(COSTS, row.split("|")[3:-1], strict=True) if cell.strip()}


def cost(rows: list[Figures], kind: str) -> float:
    def price(name: str, value: float) -> float:
        return (COSTS | OWN_COSTS[kind])[name] * (math.log(value) if name in BY_LOGARITHM else value)

    return fmean(sum(price(name, value) for name, value in row.items()) for row in rows)


def guarded_cost(program: str, weights: Weights, kind: str, names: list[str]) -> float:
    """The held cases count only where they are breached."""
    rows = csv.DictReader((ROOT / "tests/quality.csv").read_text().splitlines())
    held = sorted({row["case"] for row in rows if row["case"].startswith(HELD_KINDS[kind])})
    lines = run(program, weights, [*names, *held])
    return cost([figures(line) for line in lines[: len(names)]], kind) + BREACH * len(lines[len(names) + len(held) :])


def report(label: str, rows: list[Figures], kind: str) -> None:
    means = (f"{name} {fmean(row[name] for row in rows if name in row):.3f}" for name in COSTS)
    print(f"{label}: cost {cost(rows, kind):.2f},", ", ".join(means), flush=True)


def search(program: str, weights: Weights, kind: str, names: list[str], chosen: list[str]) -> Weights:
    least = guarded_cost(program, weights, kind, names)
    keys = [
        (group, key) for group, members in weights[kind].items() for key in members if not chosen or {group, key} & {*chosen}
    ]
    keys = [(group, key) for group, key in keys if weights[kind][group][key]]  # 0 marks one that this kind does not use
    for group, key in keys:
        for way in (FACTOR, 1 / FACTOR):
            start = weights
            for _ in range(MOST_MOVES):
                tried = copy.deepcopy(weights)
                value = tried[kind][group][key] = float(f"{weights[kind][group][key] * way:.3g}")
                found = math.inf if key in SHARES and value > 1 else guarded_cost(program, tried, kind, names)
                if found > least - LEAST_GAIN:
                    break
                print(f"{key} = {value} gains {least - found:.2f}", flush=True)
                weights, least = tried, found
            if weights is not start:
                WEIGHTS[kind].write_text(json.dumps(weights[kind], indent=2) + "\n")
                break
    return weights


def main() -> None:
    kind, folder, program = sys.argv[1], Path(sys.argv[2]).resolve(), benchmark()
    tuned_on, unseen = (
        [case.name(folder, kind) for case in cases(kind) if case.is_tuned_on == wanted] for wanted in (True, False)
    )
    before = {name: json.loads(path.read_text()) for name, path in WEIGHTS.items()}
    after = search(program, before, kind, tuned_on, sys.argv[3:])
    for label, names in (("tuned on", tuned_on), ("not tuned on", unseen)):
        report(f"{label}, before", [figures(row) for row in run(program, before, names)], kind)
        report(f"{label}, after", [figures(row) for row in run(program, after, names)], kind)


if __name__ == "__main__":
    main()
