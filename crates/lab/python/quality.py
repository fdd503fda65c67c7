"""Measures Aula's cost on every problem in a folder, beside the best known costs and its peers.

The folder holds `terms/`, `weeks/`, `itc2019/` and a `README.md` whose tables give the peers'
results.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import quality_cpsat
import quality_report
import quality_seating
from quality_report import Result

# The seconds for each term under `week`, and the cost that a plain annealer took minutes to reach.
WEEK_TARGETS = {
    "umass-week": (6, 14_428),
    "lse-week": (20, 218_733),
    "purdue-week": (60, 2_064_724),
}
SEATING_SECONDS = 60


def main() -> None:
    options = parse_options()
    peers = quality_report.read_peers(options.folder / "README.md")
    found = [*options.folder.glob("terms/*/"), *options.folder.glob("itc2019/*.xml")]
    problems = sorted(path for path in found if path.stem in (options.only or peers))

    weeks = {name: options.folder / "weeks" / name for name in WEEK_TARGETS}
    weeks = {name: path for name, path in weeks.items() if name in (options.only or weeks)}

    results = quality_report.load(options.keep) if options.keep else []
    budgets = [(problem, seconds) for seconds in options.seconds for problem in problems]
    for problem, seconds in [*budgets, *((path, WEEK_TARGETS[n][0]) for n, path in weeks.items())]:
        runs = [("aula", options.threads, seed) for seed in range(1, options.seeds + 1)]
        if options.cpsat and quality_cpsat.can_model(problem):
            runs.append(("cp-sat", quality_cpsat.WORKERS, 1))
        for solver, threads, seed in runs:
            run = quality_report.Run(problem.stem, solver, seconds, threads, seed)
            if all(result.run != run for result in results):
                results.append(measure(options, problem, run))
                print(results[-1], file=sys.stderr)
                if options.keep:
                    quality_report.save(options.keep, results)

    others = [result for result in results if result.run.problem not in WEEK_TARGETS]
    print(quality_report.tables(others, peers))
    if options.plot:
        quality_report.plot(others, peers, options.plot)
    if weeks:
        print(quality_report.targets(results, WEEK_TARGETS))
    for term in weeks.values():
        if options.cpsat and quality_seating.can_model(term):
            print(compare_seating(options, term))


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--aula", type=Path, required=True, help="the binary to measure")
    parser.add_argument("--seconds", type=float, nargs="*", default=[6, 60])
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--only", nargs="+", help="problems by name [default: those with peers]")
    parser.add_argument("--cpsat", action=argparse.BooleanOptionalAction, default=True)
    parser.add_argument("--referee", type=Path, help="a judge that must agree with every result")
    parser.add_argument("--keep", type=Path, help="a file of results to add to and resume from")
    parser.add_argument("--plot", type=Path, help="an SVG file for cost against time")
    return parser.parse_args()


def measure(options: argparse.Namespace, problem: Path, run: quality_report.Run) -> Result:
    with tempfile.TemporaryDirectory() as scratch:
        out, started = Path(scratch), time.monotonic()
        if run.solver == "aula":
            limits = ["--seconds", run.seconds, "--threads", run.threads, "--seed", run.seed]
            figures = answer(options.aula, "solve", problem, "--out", out, "--json", *limits)
            took = time.monotonic() - started
            if options.referee:
                judged = out if problem.is_dir() else out / "solution.xml"
                verdict = answer(options.referee, "score", problem, judged)
                if verdict["cost"] != figures["cost"] or verdict["faults"] > figures["unplaced"]:
                    sys.exit(f"The referee disagrees on {run}: {verdict}")
            moves = json.loads((out / "summary.json").read_text())["run"]["iterations"]
        else:
            answer(options.aula, "tally", problem, "--out", out, "--json")
            quality_cpsat.solve(problem, out, run.seconds)
            took, moves = time.monotonic() - started, 0
            figures = answer(options.aula, "check", problem, out, "--json")
    return Result(run, figures["unplaced"], figures["cost"], round(took, 2), moves)


def compare_seating(options: argparse.Namespace, term: Path) -> str:
    """Aula's seating of the timetable that the term really had, beside CP-SAT's and its bound."""
    with tempfile.TemporaryDirectory() as scratch:
        pinned, out = Path(scratch) / "term", Path(scratch) / "out"
        quality_seating.pin(term, pinned)
        limits = ["--seconds", WEEK_TARGETS[term.stem][0], "--threads", options.threads]
        ours = answer(options.aula, "solve", pinned, "--out", out, "--json", *limits)["cost"]
        bound = quality_seating.solve(pinned, out, SEATING_SECONDS)
        theirs = answer(options.aula, "check", pinned, out, "--json")
        if theirs["violations"] or theirs["cost"] < bound:
            sys.exit(f"CP-SAT's model of {term.stem} is not Aula's: {theirs}")
    return (
        f"\n`{term.stem}` at its real times: Aula {ours:,}, CP-SAT {theirs['cost']:,}, "
        f"bound {bound:,}. Aula is {ours / bound - 1:.2%} above the bound."
    )


def answer(*command: object) -> dict[str, int]:
    """A command's JSON. Its exit status is left aside, since it also reports unplaced sections."""
    words = [str(word) for word in command]
    done = subprocess.run(words, check=False, capture_output=True, text=True)
    if not done.stdout:
        sys.exit(done.stderr)
    figures: dict[str, int] = json.loads(done.stdout)
    return figures


if __name__ == "__main__":
    main()
