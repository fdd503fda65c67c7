# mypy: disable-error-code="import-not-found"
"""The plots of the experiments."""

from pathlib import Path
from statistics import mean, stdev

from matplotlib.figure import Figure
from results import (
    BLOCKING,
    CLASH_RATE,
    CLASHES,
    METHODS,
    Growth,
    Trial,
    by_clones,
    by_method,
    by_term,
)

GREY, BLUE, ORANGE = "#6b7280", "#0072b2", "#d55e00"

# Colour tells the baselines, the paper's mechanism and the search apart.
MARKS = {
    "first_come": (GREY, "x"),
    "day_by_day": (GREY, "s"),
    "hill_climbing": (GREY, "^"),
    "genetic": (GREY, "D"),
    "drawn_ties": (BLUE, "x"),
    "adaptive_ties": (BLUE, "s"),
    "students_propose": (BLUE, "^"),
    "sub_rounds": (BLUE, "."),
    "stable": (ORANGE, "s"),
    "balanced": (ORANGE, "*"),
}

# The largest given terms get a panel each, beside the simulated one.
GIVEN_PANELS = 3


def save(figure: Figure, path: Path) -> None:
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(alpha=0.25)
        axes.set_axisbelow(True)
    figure.savefig(path, dpi=110, metadata={"Software": None})


def legend_below(figure: Figure) -> None:
    handles, labels = figure.axes[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=4, frameon=False)


def clashes(trials: list[Trial], path: Path) -> None:
    models = by_term(trials, simulated=True)
    figure = Figure(figsize=(10, 4.9), layout="constrained")
    first = None
    for column, (model, own) in enumerate(models.items(), start=1):
        axes = figure.add_subplot(1, len(models), column, sharex=first, sharey=first)
        first = first or axes
        groups = by_clones(own)
        height = 0.8 / len(groups)
        for index, (clones, group) in enumerate(groups.items()):
            rates = [[CLASH_RATE.of(trial) for trial in by_method(group, m)] for m in METHODS]
            axes.barh(
                [row - 0.4 + (index + 0.5) * height for row in range(len(METHODS))],
                [mean(values) for values in rates],
                height,
                xerr=[stdev(values) for values in rates],
                error_kw={"elinewidth": 0.7},
                color=[MARKS[method][0] for method in METHODS],
                alpha=(index + 1) / len(groups),
                label=f"{clones} clones",
            )
        axes.set(title=model, xlabel=CLASH_RATE.name, ylim=(len(METHODS) - 0.4, -0.6))
        axes.set_yticks(range(len(METHODS)), list(METHODS.values()))
        axes.tick_params(labelleft=column == 1)
    legend_below(figure)
    save(figure, path)


def trade(trials: list[Trial], path: Path) -> None:
    clones, simulated = by_clones(trials).popitem()
    given = list(by_term(trials, simulated=False).items())[-GIVEN_PANELS:]
    figure = Figure(figsize=(10, 7.4), layout="constrained")
    for index, (title, own) in enumerate([(f"simulated, {clones} clones", simulated), *given], 1):
        axes = figure.add_subplot(2, 2, index)
        for method, (colour, marker) in MARKS.items():
            thresholds = sorted({t.get("threshold", 0) for t in own if t["method"] == method})
            groups = [by_method(own, method, threshold) for threshold in thresholds]
            xs, ys = ([mean(map(m.of, group)) for group in groups] for m in (BLOCKING, CLASHES))
            is_line = len(groups) > 1
            axes.plot(
                xs,
                ys,
                color=colour,
                marker=marker,
                markersize=8,
                fillstyle="full" if is_line else "none",
                linestyle="-" if is_line else "",
                label=METHODS[method],
                clip_on=False,
            )
            for threshold, x, y in zip(thresholds, xs, ys, strict=True) if is_line else []:
                axes.annotate(
                    str(threshold), (x, y), (4, 4), textcoords="offset points", color=colour
                )
        axes.set(title=title, xlabel=BLOCKING.name, ylabel=CLASHES.name, ylim=(0, None))
    legend_below(figure)
    save(figure, path)


def growth(sizes: list[Growth], path: Path) -> None:
    figure = Figure(figsize=(10, 3.8), layout="constrained")
    first = None
    for column, campuses in enumerate(dict.fromkeys(size["campuses"] for size in sizes), start=1):
        own = [size for size in sizes if size["campuses"] == campuses]
        students = [size["students"] for size in own]
        axes = figure.add_subplot(1, 2, column, sharey=first)
        first = first or axes
        for label, colour, seconds in [
            ("Whole matching and seating", ORANGE, [size["whole"] for size in own]),
            ("Deferred acceptance", BLUE, [size["deferred_acceptance"] for size in own]),
            ("Tally", GREY, [size["tally"] for size in own]),
        ]:
            axes.loglog(students, seconds, marker="o", color=colour, label=label)
        title = f"{campuses} campuses" if campuses else "the paper's setting"
        axes.set(title=title, xlabel="Students", ylabel="CPU seconds")
    legend_below(figure)
    save(figure, path)
