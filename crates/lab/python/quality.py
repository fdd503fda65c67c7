"""Measures Aula's cost on every problem in a folder, beside the best known costs and its peers.

The folder holds `terms/`, `itc2019/` and a `README.md` whose tables give the peers' results.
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
from quality_report import Result


def main() -> None:
    options = parse_options()
    peers = quality_report.read_peers(options.folder / "README.md")
    found = [*options.folder.glob("terms/*/"), *options.folder.glob("itc2019/*.xml")]
    problems = sorted(path for path in found if path.stem in (options.only or peers))

    results = quality_report.load(options.keep) if options.keep else []
    for seconds in options.seconds:
        for problem in problems:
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

    print(quality_report.tables(results, peers))
    if options.plot:
        quality_report.plot(results, peers, options.plot)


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
