"""Draws each tool's value against its time limit, with a panel for each problem."""

from pathlib import Path

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from compare.results import TOOLS, Results, bound_of, list_limits, list_problems

# The colours can be told apart with colour blindness, and the markers without colour.
STYLES = {
    "rosterd": ("#0072b2", "o"),
    "timefold": ("#d55e00", "s"),
    "cpsat": ("#009e73", "^"),
    "highs": ("#cc79a7", "D"),
}


def write_plot(path: Path, results: Results) -> None:
    problems = list_problems(results)
    figure = Figure(figsize=(max(6.0, 3.3 * len(problems)), 4.2), layout="constrained")
    panels = figure.subplots(1, len(problems), squeeze=False)[0]
    legend: dict[str, Artist] = {}
    for panel, problem in zip(panels, problems, strict=True):
        draw_panel(panel, results, problem)
        lines, labels = panel.get_legend_handles_labels()
        legend.update(zip(labels, lines, strict=True))
    figure.legend(list(legend.values()), list(legend), loc="outside upper center", ncols=5, frameon=False)
    with mpl.rc_context({"svg.hashsalt": "rosterd"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})


def draw_panel(panel: Axes, results: Results, problem: str) -> None:
    bound = bound_of(results, problem)
    limits = list_limits(results)
    missing = []
    for order, (tool, name) in enumerate(TOOLS.items()):
        rows = [results[problem, tool, limit] for limit in limits if (problem, tool, limit) in results]
        points = [(row.limit, row.value / (bound or 1)) for row in rows if row.value is not None]
        failed = [f"{row.limit:g} s" for row in rows if row.value is None]
        if rows:
            colour, marker = STYLES[tool]
            times = [time for time, _ in points]
            panel.plot(times, [share for _, share in points], color=colour, marker=marker, label=name, zorder=9 - order)
        if failed:
            missing.append(f"{name}: no plan at {', '.join(failed)}")
    if bound:
        panel.axhline(1, color="black", linestyle="--", linewidth=1, label="Proven bound")
        panel.yaxis.set_major_formatter(PercentFormatter(1))
    panel.set_title(problem)
    panel.set_ylabel("Value, as a share of the bound" if bound else "Value")
    panel.set_xlabel("\n".join(["Time limit", *missing]))
    panel.set_xscale("log")
    panel.set_xticks(limits, [f"{limit:g} s" for limit in limits])
    if limits:
        panel.set_xlim(limits[0] / 1.5, limits[-1] * 1.5)
    panel.minorticks_off()
    panel.grid(axis="y", color="#e4e4e4")
    panel.spines[["top", "right"]].set_visible(False)
