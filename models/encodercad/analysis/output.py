"""Writes `<name>-analysis/` with its pictures, and the table that the terminal shows."""

import base64
import io
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator
from matplotlib.tri import Triangulation

from encodercad import __version__
from encodercad.analysis.run import TITLES, Analysis
from encodercad.analysis.study import Contours
from encodercad.export import report_json
from encodercad.export.folder import publish
from encodercad.export.html.page import write_page
from encodercad.export.summary import by_rule, number, summary_of

BANDS = 14
INCHES, DOTS_PER_INCH = (4.4, 3.4), 150


def write_analysis(analysis: Analysis, out: Path, notice: Callable[[str], None]) -> Path:
    """Returns the folder. Like a build's, it appears whole, and the user's own files in it stay."""

    def write(folder: Path) -> None:
        (folder / "report.json").write_bytes(report_json(analysis).encode("ascii"))
        context = {"analysis": analysis, "titles": TITLES, "summary": summary_of(analysis), "version": __version__}
        context |= {"calculations": by_rule(analysis.checks), "percent": _percent, "data_url": _data_url}
        write_page(folder / "report.html", "analysis.html", "encodercad.analysis", **context)
        (folder / "fields").mkdir()
        for _, solution in analysis.solutions:
            solution.fields.write(folder / "fields" / f"{solution.name}.vtu")

    return publish(out / f"{analysis.design.spec.name}-analysis", write, notice=notice)


def table_lines(analysis: Analysis) -> Iterator[str]:
    width = max((len(figure.id) for _, figure in analysis.figures), default=0)
    if width:
        yield f"{'Figure':{width}} {'Formula':>9} {'Elements':>9} {'Unit':4} {'Differs':>8} {'Refined':>8}"
    for _, figure in analysis.figures:
        sizes = f"{number(figure.formula):>9} {number(figure.value):>9} {figure.unit:4}"
        shares = f"{_percent(figure.difference):>8} {_percent(figure.change):>8}"
        yield f"{figure.id:{width}} {sizes} {shares}{'' if figure.converged else ' not converged'}"


def _percent(share: float | None) -> str:
    return "–" if share is None else f"{100 * share:+z.1f} %"


def _data_url(contours: Contours) -> str:
    """A PNG."""
    figure = Figure(figsize=INCHES, dpi=DOTS_PER_INCH)
    figure.subplots_adjust(left=0.15, right=0.9, bottom=0.14, top=0.97)
    axes = figure.add_subplot(aspect="equal", xlabel="mm", ylabel="mm")
    points = contours.points
    low, high = contours.limits or (contours.values.min(), contours.values.max())
    high = max(high, low + 1e-9)
    if contours.logarithmic:
        levels, ticks = np.geomspace(low, high, BANDS + 1), LogLocator(subs=(1, 3))
    else:
        levels, ticks = np.asarray(MaxNLocator(BANDS).tick_values(low, high)), None
    filled = axes.tricontourf(
        Triangulation(points.real, points.imag, contours.triangles),
        np.clip(contours.values, low + 1e-6 * (high - low), high - 1e-6 * (high - low)),
        levels=levels,
        cmap="turbo",
        norm=LogNorm(low, high) if contours.logarithmic else None,
    )
    figure.colorbar(filled, label=contours.legend, ticks=ticks, format="%.3g").minorticks_off()
    if contours.covered is not None:
        corners = np.stack([contours.covered.real, contours.covered.imag], axis=-1)
        axes.add_collection(PolyCollection(list(corners), color="0.55", linewidth=0.3), autolim=False)
    for name, place in contours.marks.items():
        axes.plot(place.real, place.imag, "k+")
        box = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 1}
        axes.annotate(name, (place.real, place.imag), (4, 5), textcoords="offset points", fontsize=7, bbox=box)
    if contours.window:
        centre, half = contours.window
        axes.set(xlim=(centre.real - half, centre.real + half), ylim=(centre.imag - half, centre.imag + half))
    image = io.BytesIO()
    figure.savefig(image, format="png", metadata={"Software": None})
    return "data:image/png;base64," + base64.b64encode(image.getvalue()).decode("ascii")
