"""The look that all pictures share, and the way from a figure to the bytes of a file."""

import io
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeAlias

from probnetkat.pictures import Format
from probnetkat.reports.escaping import visible

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Point: TypeAlias = tuple[float, float]

INK, GREY, PALE = "#1a1a1a", "#8c8c8c", "#e3e3e3"
# Okabe and Ito's colours, which readers with any kind of colour vision can tell apart.
BLUE, RED, GREEN = "#0072b2", "#d55e00", "#009e73"
PINK, ORANGE, SKY = "#cc79a7", "#e69f00", "#56b4e9"

STYLE = {
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Helvetica", "Arial"],
    "axes.titlesize": 10,
    "axes.linewidth": 0.7,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": PALE,
    "grid.linewidth": 0.6,
    "legend.fontsize": 8,
    "legend.title_fontsize": 8,
    "legend.frameon": False,
    "text.parse_math": False,  # a `$` in a label is a dollar sign
    "svg.fonttype": "none",
    "svg.hashsalt": "pnk",
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
}
# Without a date, the same picture is the same file.
METADATA: dict[Format, dict[str, Any]] = {
    "svg": dict.fromkeys(["Date", "Creator", "Format", "Type"]),
    "png": {"Software": None},
    "pdf": dict.fromkeys(["CreationDate", "Creator", "Producer"]),
}


def render(paint: Callable[["Figure"], None], kind: Format) -> bytes:
    """Ignores the user's matplotlibrc, which could hand their text to TeX."""
    import matplotlib.style
    from matplotlib.figure import Figure

    stream = io.BytesIO()
    with matplotlib.style.context(["default", STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="Glyph .* missing|Matplotlib currently does not")
        figure = Figure()
        paint(figure)
        figure.savefig(
            stream,
            format=kind,
            dpi=200,
            bbox_inches="tight",
            pad_inches=0.08,
            metadata=METADATA[kind],
        )
    return stream.getvalue()


def label(text: str, longest: int = 80) -> str:
    """Users' text on one line, without the characters that XML forbids."""
    shown = visible(" ".join(text.split()))
    return shown if len(shown) <= longest else f"{shown[: longest - 1]}…"
