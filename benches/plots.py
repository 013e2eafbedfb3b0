"""Draws the benchmarks' figures into `figures/`, beside the binary."""

from dataclasses import dataclass
from pathlib import Path

from matplotlib import pyplot, ticker


@dataclass(frozen=True)
class Panel:
    """Each line has a name and its points. Both axes are logarithmic."""

    x_label: str
    y_label: str
    lines: dict[str, list[tuple[float, float]]]


def engine(device: str) -> str:
    """The name of a line, which says if its adapter is a software one."""
    return "WGSL on lavapipe (software)" if "llvmpipe" in device else device


def save(throng: Path, name: str, title: str, panels: list[Panel]) -> None:
    pyplot.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "throng"})
    size = (3.6 + 2.4 * len(panels), 3.6)
    figure, grid = pyplot.subplots(
        1, len(panels), figsize=size, sharey=True, squeeze=False, layout="constrained"
    )
    for axes, panel in zip(grid[0], panels, strict=True):
        for label, points in panel.lines.items():
            axes.loglog(*zip(*points, strict=True), marker="o", label=label)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(ticker.StrMethodFormatter("{x:,g}"))
            axis.set_minor_locator(ticker.NullLocator())
        low, high = axes.get_ylim()
        axes.yaxis.set_major_locator(ticker.LogLocator(subs=[1, 2, 5] if high < 50 * low else [1]))
        axes.set(xlabel=panel.x_label, xticks=[x for x, _ in next(iter(panel.lines.values()))])
        axes.grid(alpha=0.3)
    grid[0][0].set_ylabel(panels[0].y_label)
    grid[0][0].legend(fontsize="small")
    figure.suptitle(title)
    path = throng.parent / "figures" / f"{name}.svg"
    path.parent.mkdir(exist_ok=True)
    figure.savefig(path, metadata={"Date": None})
    print("Drew", path)
