"""Rebuilds the tables of a page, and the plots beside it, from results on standard input."""

import json
import re
import sys
from collections.abc import Iterable
from math import log
from pathlib import Path
from statistics import linear_regression, mean, stdev

import plots
from results import (
    BLOCKING,
    CLASH_RATE,
    CLASHES,
    COST,
    METHODS,
    MILLISECONDS,
    RANK,
    UNPLACED,
    VOTES,
    Growth,
    Measure,
    Results,
    Trial,
    by_clones,
    by_method,
    by_term,
)

# Each method beside the one that it should beat, and on what.
PAIRS = [
    ("adaptive_ties", "first_come", CLASHES),
    ("adaptive_ties", "drawn_ties", CLASHES),
    ("students_propose", "adaptive_ties", VOTES),
    ("stable", "adaptive_ties", CLASHES),
    ("balanced", "stable", CLASHES),
    ("balanced", "day_by_day", COST),
    ("balanced", "hill_climbing", COST),
    ("balanced", "genetic", COST),
]


def table(header: list[str], rows: Iterable[list[str]]) -> str:
    rule = ["---"] + ["---:"] * (len(header) - 1)
    return "".join(f"| {' | '.join(row)} |\n" for row in [header, rule, *rows])


def cell(measure: Measure, trials: list[Trial]) -> str:
    values = [measure.of(trial) for trial in trials]
    parts = [mean(values), stdev(values)] if len(set(values)) > 1 else values[:1]
    return " ± ".join(f"{part:,.{measure.decimals}f}" for part in parts)


def methods(columns: dict[str, tuple[Measure, list[Trial]]]) -> str:
    rows = (
        [name, *(cell(measure, by_method(trials, method)) for measure, trials in columns.values())]
        for method, name in METHODS.items()
    )
    return table(["Method", *columns], rows)


def given(trials: list[Trial], measure: Measure) -> str:
    terms = by_term(trials, simulated=False)
    return methods({f"`{name}`": (measure, own) for name, own in terms.items()})


def paired(trials: list[Trial]) -> str:
    def row(method: str, other: str, measure: Measure) -> list[str]:
        both = zip(by_method(trials, method), by_method(trials, other), strict=True)
        changes = [100 * (measure.of(ours) / measure.of(theirs) - 1) for ours, theirs in both]
        return [
            f"{METHODS[method]}, against {METHODS[other].lower()}",
            measure.name.removesuffix(" (%)"),
            f"{mean(changes):+.0f}% ± {stdev(changes):.0f}",
            f"{sum(change < 0 for change in changes)} of {len(changes)}",
        ]

    return table(["Comparison", "Figure", "Change", "Lower on"], (row(*pair) for pair in PAIRS))


def growth(sizes: list[Growth]) -> str:
    def row(campuses: int | None) -> list[str]:
        own = [size for size in sizes if size["campuses"] == campuses]
        students = [log(size["students"]) for size in own]
        steps = ([s["tally"], s["deferred_acceptance"], s["whole"]] for s in own)
        cells = (
            f"{seconds[-1]:.2f} s, n^{linear_regression(students, [*map(log, seconds)]).slope:.1f}"
            for seconds in zip(*steps, strict=True)
        )
        name = f"{campuses} campuses" if campuses else "The paper's setting"
        return [name, f"{own[-1]['students']:,}", f"{own[-1]['sections']:,}", *cells]

    header = ["Term", "Students", "Sections", "Tally", "Deferred acceptance", "Whole matching"]
    return table(header, map(row, dict.fromkeys(size["campuses"] for size in sizes)))


def tables(results: Results) -> dict[str, str]:
    trials = results["trials"]
    _, largest = by_clones(trials).popitem()
    measures = [CLASH_RATE, VOTES, RANK, BLOCKING, UNPLACED, COST, MILLISECONDS]
    models = by_term(largest, simulated=True)
    return {
        **{name: methods({m.name: (m, own) for m in measures}) for name, own in models.items()},
        **{f"given: {m.name}": given(trials, m) for m in [CLASHES, *measures[1:]]},
        "paired": paired([trial for trial in trials if trial["clones"] is not None]),
        "growth": growth(results["growth"]),
    }


def main(page: Path) -> None:
    results: Results = json.load(sys.stdin)
    built = tables(results)
    text = re.sub(
        r"(<!-- table: (.+?) -->\n).*?(<!-- end -->)",
        lambda found: f"{found[1]}\n{built[found[2]]}\n{found[3]}",
        page.read_text(encoding="utf-8"),
        flags=re.DOTALL,
    )
    folder = page.with_suffix("")
    folder.mkdir(exist_ok=True)
    plots.clashes(results["trials"], folder / "clashes.png")
    plots.trade(results["trials"], folder / "trade.png")
    plots.growth(results["growth"], folder / "growth.png")
    page.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
