"""The quality benchmark's results: kept, tabled and plotted."""

import json
import math
import re
from itertools import groupby
from pathlib import Path
from statistics import mean, median
from typing import NamedTuple

import matplotlib.pyplot as plt

# For each problem, the cells of its row by their headings.
Peers = dict[str, dict[str, str]]


class Run(NamedTuple):
    problem: str
    solver: str
    seconds: float
    threads: int
    seed: int


class Result(NamedTuple):
    run: Run
    unplaced: int
    cost: int
    took: float
    moves: int


def load(path: Path) -> list[Result]:
    saved = json.loads(path.read_text()) if path.exists() else []
    return [Result(Run(*run), *figures) for run, *figures in saved]


def save(path: Path, results: list[Result]) -> None:
    path.write_text(json.dumps(results))


def read_peers(readme: Path) -> Peers:
    """The rows of the tables that have a column for UniTime."""
    peers: Peers = {}
    for table in re.findall(r"(?:^\|.*\n)+", readme.read_text(), re.MULTILINE):
        head, _, *rows = (
            [cell.strip(" `") for cell in line.split("|")[1:-1]] for line in table.splitlines()
        )
        if any("UniTime" in heading for heading in head):
            peers |= {row[0]: dict(zip(head[1:], row[1:], strict=True)) for row in rows}
    return peers


def peer_cost(cells: dict[str, str], name: str) -> int | None:
    """A peer's cost, unless it has none or left sections unplaced."""
    cell = next((cell for heading, cell in cells.items() if name in heading), "")
    return int(cell.split()[0].replace(",", "")) if cell and "unplaced" not in cell else None


def tables(results: list[Result], peers: Peers) -> str:
    """A Markdown table for each budget and number of threads."""
    ours = [result for result in results if result.run.solver == "aula"]
    budgets = sorted({(result.run.threads, result.run.seconds) for result in ours})
    return "\n\n".join(table(results, peers, threads, seconds) for threads, seconds in budgets)


def table(results: list[Result], peers: Peers, threads: int, seconds: float) -> str:
    lines = [
        f"{seconds:g} s, threads: {threads}\n",
        "| Problem | Mean cost | Range | Best known | UniTime | Annealer | CP-SAT | Moves a second |",
        "|---" + "|--:" * 7 + "|",
    ]
    timed = sorted(result for result in results if result.run.seconds == seconds)
    to_best = []
    for problem, group in groupby(timed, lambda result: result.run.problem):
        runs = list(group)
        ours = [r for r in runs if r.run.solver == "aula" and r.run.threads == threads]
        if not ours:
            continue
        costs, cost = [r.cost for r in ours], mean(r.cost for r in ours)
        others = [peer_cost(peers.get(problem, {}), name) for name in ("Best", "UniTime", "Anneal")]
        others.append(
            next((r.cost for r in runs if r.run.solver != "aula" and not r.unplaced), None)
        )
        if others[0]:
            to_best.append(cost / others[0] - 1)
        unplaced = max(result.unplaced for result in ours)
        cells = [
            f"`{problem}`",
            f"{cost:,.0f}" + (f" (up to {unplaced} unplaced)" if unplaced else ""),
            f"{min(costs):,} to {max(costs):,}",
            *(f"{cost / other - 1:+.1%}" if other else "" for other in others),
            f"{mean(result.moves / result.took for result in ours) / 1e6:.1f} M",
        ]
        lines.append(f"| {' | '.join(cells)} |")
    if to_best:
        lines.append(f"\nMedian gap to the best known cost: {median(to_best):.1%}")
    return "\n".join(lines)


def targets(results: list[Result], limits: dict[str, tuple[int, int]]) -> str:
    """A Markdown table of the terms that have a cost to stay within, in so many seconds."""
    lines = [
        "",
        "| Term | Time | Mean cost | Range | Target | Beside it |",
        "|---" + "|--:" * 5 + "|",
    ]
    for problem, (seconds, limit) in limits.items():
        ours = [result for result in results if result.run.problem == problem]
        if costs := [result.cost for result in ours]:
            is_met = max(costs) <= limit and not any(result.unplaced for result in ours)
            lines.append(
                f"| `{problem}` | {seconds} s | {mean(costs):,.0f} | {min(costs):,} to {max(costs):,} "
                f"| {limit:,} | {mean(costs) / limit - 1:+.1%}{'' if is_met else ', MISSED'} |"
            )
    return "\n".join(lines)


def plot(results: list[Result], peers: Peers, path: Path) -> None:
    """Each problem's cost against the budget on one thread, with the peers as level lines."""
    ours = sorted(r for r in results if (r.run.solver, r.run.threads, r.unplaced) == ("aula", 1, 0))
    problems = {name: list(runs) for name, runs in groupby(ours, lambda r: r.run.problem)}
    rows = math.ceil(len(problems) / 5)
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "aula", "font.size": 8})
    figure = plt.figure(figsize=(11, 2.1 * rows), layout="constrained")
    legend = {}
    for position, (problem, runs) in enumerate(problems.items(), 1):
        axes = figure.add_subplot(rows, 5, position, title=problem, xscale="log")
        budgets = sorted({result.run.seconds for result in runs})
        means = [mean(r.cost for r in runs if r.run.seconds == seconds) for seconds in budgets]
        (legend["Aula"],) = axes.plot(budgets, means, "o-", color="#1f5fa8", markersize=3)
        for label, colour in (("Best known", "#2e7d32"), ("UniTime", "#b3541e")):
            if level := peer_cost(peers.get(problem, {}), label):
                legend[label] = axes.axhline(level, color=colour, linestyle="--", linewidth=1)
        axes.set_xticks(budgets, [f"{seconds:g} s" for seconds in budgets])
        axes.minorticks_off()
    figure.supylabel("Cost")
    figure.legend(list(legend.values()), list(legend), loc="outside lower center", ncols=3)
    figure.savefig(path, metadata={"Date": None})
