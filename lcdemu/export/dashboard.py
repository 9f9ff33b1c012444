"""The dashboard view: the picture, slow motion, a flicker map, a light trace and the figures.

What stands still is drawn once, by Matplotlib. Each frame then pastes its tiles over that.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import cv2
import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import LogNorm, to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch

from lcdemu.base.arrays import Bytes, Floats
from lcdemu.export.charts import BLUE, GREEN, ORANGE, draw_spectrum, styled
from lcdemu.export.wording import flicker_rows
from lcdemu.optics.glass import (
    picture_within,
    pixel_light,
    pixel_luminance,
    render_within,
    scale_within,
)
from lcdemu.optics.playback import Frame, Show
from lcdemu.optics.viewer import PanelFlicker, Viewer


class Box(NamedTuple):
    x: int
    y: int
    width: int
    height: int

    @property
    def size(self) -> tuple[int, int]:
        return self.width, self.height


WIDTH, HEIGHT = 1600, 960
_EYE = Box(36, 112, 960, 560)
_SLOW = Box(1036, 112, 528, 288)
_SOURCE = Box(1036, 460, 256, 212)
_MAP = Box(1308, 460, 256, 212)
_TRACE = Box(92, 748, 420, 150)
_SPECTRUM = Box(600, 748, 396, 150)
_FIGURES = Box(1036, 732, 528, 200)
_CARDS = (Box(20, 76, 992, 608), Box(1020, 76, 560, 336), Box(1020, 420, 560, 264),
          Box(20, 692, 992, 252), Box(1020, 692, 560, 252))  # fmt: skip

_PAGE, _CARD, _TEXT, _FAINT = "#0e1116", "#191e26", "#e8ecf1", "#8b96a5"
_VERDICT_COLOURS = {"invisible": GREEN, "borderline": "#e6c345", "visible": "#f0605d"}
_STYLE = {
    "text.color": _TEXT,
    "axes.facecolor": _CARD,
    "axes.edgecolor": "#3a4350",
    "axes.labelcolor": _FAINT,
    "xtick.color": _FAINT,
    "ytick.color": _FAINT,
    "axes.formatter.useoffset": False,
}
_MAP_SCALE = LogNorm(0.03, 30, clip=True)  # Of visibility; 1 is in the middle.
_FRAMES_A_REFRESH = 16  # Of slow motion, unless --slow says otherwise.


class Dashboard:
    def __init__(
        self,
        show: Show,
        viewer: Viewer,
        flicker: PanelFlicker,
        titles: tuple[str, str],
        fps: float,
        slow: float | None,
    ) -> None:
        self.show, self.viewer, self.flicker, self.fps = show, viewer, flicker, fps
        self.slow = slow or max(_FRAMES_A_REFRESH * show.panel.refresh_hz / fps, 1)
        self.slow_step_s = 1 / fps / self.slow
        span_s = max(2 * show.settled.period_s, 4 / show.panel.refresh_hz, 16 * self.slow_step_s)
        self.trace_points = min(round(span_s / self.slow_step_s), 8192) + 1
        both = np.concatenate([flicker.whole.samples, flicker.patch.samples])
        low, high = (float(both.min()), float(both.max())) if show.still else (0.0, 1.0)
        margin = max(0.12 * (high - low), 0.002)
        self.trace_range = (low - margin, high + margin)
        with styled(_STYLE):
            self.backdrop = self._draw_backdrop(*titles)

    def frames(self, *, steady: bool = False) -> Iterator[Bytes]:
        """Frames for ever. `steady` shows the first picture's mean in place of what the eye sees."""
        show, step_s = self.show, 1 / self.fps
        seen = iter(lambda: show.steady_light, None) if steady else show.perceived(step_s)
        eye = (render_within(light, show.panel, _EYE.size) for light in seen)
        slow = map(self._slow_tile, show.exposures(self.slow_step_s))
        # A tile's bytes take as much room as one number a point.
        eye_tiles = show.looped(eye, step_s, math.prod(_EYE.size))
        slow_tiles = show.looped(slow, self.slow_step_s, math.prod(_SLOW.size))
        history, pictures = self._steady_history(), show.timed()
        page, until_s = self.backdrop.copy(), 0.0
        for number, (eye_tile, (slow_tile, newest)) in enumerate(
            zip(eye_tiles, slow_tiles, strict=False)
        ):
            if until_s <= (number + 0.5) * step_s:
                while until_s <= (number + 0.5) * step_s:
                    frame, until_s = next(pictures)
                _paste(page, self._source_tile(frame), _SOURCE)
            history = np.vstack([history[1:], newest])
            image = page.copy()
            _paste(image, eye_tile, _EYE)
            _paste(image, slow_tile, _SLOW)
            self._draw_trace(image, history)
            yield image

    def _slow_tile(self, light: Floats) -> tuple[Bytes, tuple[float, float]]:
        """A tile, and the light of the whole panel and of its worst patch."""
        pixels = pixel_luminance(light, self.show.panel)
        x, y = self.flicker.patch_at
        lights = float(pixels.mean(dtype=float)), float(self.viewer.blurred(pixels)[y, x])
        return render_within(light, self.show.panel, _SLOW.size), lights

    def _source_tile(self, frame: Frame) -> Bytes:
        """A bundle has no source, so there the tile shows the light of its first picture's codes."""
        panel, source = self.show.panel, frame.source
        if source is None:
            source = pixel_light(panel.tv.light(np.sqrt(self.show.settled.mean_square)), panel)
        return picture_within(source.astype(np.float32), _SOURCE.size)

    def _steady_history(self) -> Floats:
        """The trace before time 0, when the first picture had always been there."""
        times = (np.arange(-self.trace_points, 0) + 0.5) * self.slow_step_s
        columns = []
        for light in (self.flicker.whole, self.flicker.patch):
            own = (np.arange(len(light.samples)) + 0.5) * light.step_s
            columns.append(np.interp(times, own, light.samples, period=self.show.settled.period_s))
        columns[1] -= self.flicker.glare
        return np.column_stack(columns)

    def _draw_trace(self, image: Bytes, history: Floats) -> None:
        area = image[_TRACE.y : _TRACE.y + _TRACE.height, _TRACE.x : _TRACE.x + _TRACE.width]
        xs = np.linspace(1, _TRACE.width - 2, len(history))
        for values, colour in ((history[:, 1], ORANGE), (history[:, 0], BLUE)):
            ys = np.interp(values, self.trace_range, (_TRACE.height - 1, 0))
            points = np.rint(np.column_stack([xs, ys]) * 16).astype(np.int32)
            rgb = [255 * part for part in to_rgb(colour)]
            cv2.polylines(area, [points], False, rgb, 2, cv2.LINE_AA, shift=4)

    def _draw_backdrop(self, title: str, subtitle: str) -> Bytes:
        figure = Figure((WIDTH / 100, HEIGHT / 100), dpi=100, facecolor=_PAGE)
        page = _axes(figure, Box(0, 0, WIDTH, HEIGHT))
        page.set(xlim=(0, WIDTH), ylim=(HEIGHT, 0))
        page.set_axis_off()
        for card in _CARDS:
            corner, size = (card.x + 8, card.y + 8), (card.width - 16, card.height - 16)
            page.add_patch(FancyBboxPatch(corner, *size, "round,pad=8", color=_CARD, linewidth=0))
        page.text(36, 48, title if len(title) < 44 else title[:42] + "...", size=19, weight="bold")
        page.text(WIDTH - 36, 47, subtitle[:80], size=13, color=_FAINT, ha="right")
        first = "" if self.show.still else ", first picture"
        for x, y, caption in (
            (_EYE.x, _EYE.y, "What the eye sees"),
            (_SLOW.x, _SLOW.y, f"Slow motion, {self.slow:.3g} times"),
            (
                _SOURCE.x,
                _SOURCE.y - 4,
                "Light of the codes" + first if self.show.first.source is None else "Source",
            ),
            (_MAP.x, _MAP.y - 4, "Flicker map"),
            (_EYE.x, _FIGURES.y - 4, "Light, in slow motion"),
            (_SPECTRUM.x - 56, _FIGURES.y - 4, "Spectrum" + first),
            (_FIGURES.x, _FIGURES.y - 4, "Flicker" + first),
        ):
            page.text(x, y - 11, caption, size=12, weight="bold", color=_FAINT)
        self._draw_charts(figure)
        self._draw_figures(page, self.flicker.figures)
        canvas = FigureCanvasAgg(figure)
        canvas.draw()
        image = np.array(canvas.buffer_rgba())[..., :3].copy()
        _paste(image, self._map_tile(), _MAP)
        return image

    def _draw_charts(self, figure: Figure) -> None:
        span_ms = (self.trace_points - 1) * self.slow_step_s * 1000
        _axes(figure, _TRACE).set(
            xlim=(-span_ms, 0), ylim=np.multiply(self.trace_range, 100), xlabel="ms", ylabel="%"
        )
        spectrum = _axes(figure, _SPECTRUM)
        lights = {
            "worst patch": (self.flicker.patch, ORANGE),
            "whole panel": (self.flicker.whole, BLUE),
        }
        draw_spectrum(spectrum, lights, max(200, 1.25 / self.show.settled.period_s))
        spectrum.legend(
            loc="lower right",
            bbox_to_anchor=(1.02, 1.04),
            ncols=2,
            handletextpad=0,
            columnspacing=0.6,
        )
        key = _axes(figure, Box(_MAP.x + 156, _MAP.y - 20, 92, 7))
        key.imshow([np.linspace(0, 1, 92)], cmap="inferno", aspect="auto", extent=(-1.5, 1.5, 0, 1))
        key.set_xticks([-1, 0, 1], ["0.1", "1", "10"])
        key.set(yticks=[], frame_on=False)
        key.tick_params(length=0, pad=2, labelsize=8)

    def _draw_figures(self, page: Axes, figures: dict[str, Any]) -> None:
        left, right = _FIGURES.x, _FIGURES.x + _FIGURES.width
        for x, key, heading, colour in (
            (right - 150, "flicker", "whole panel", BLUE),
            (right, "worst_patch", "worst patch", ORANGE),
        ):
            page.text(x, _FIGURES.y - 15, heading, size=11, color=colour, ha="right")
            for line, (_, value) in enumerate(flicker_rows(figures[key])):
                page.text(x, _FIGURES.y + 14 + 25 * line, value, size=12, ha="right")
        for line, (label, _) in enumerate(flicker_rows(figures["flicker"])):
            page.text(left, _FIGURES.y + 14 + 25 * line, label, size=12, color=_FAINT)
        word, bottom = figures["verdict"], _FIGURES.y + 188
        page.text(
            left, bottom, word.capitalize(), size=20, weight="bold", color=_VERDICT_COLOURS[word]
        )
        note = f"a model's estimate: {figures['overall_visibility']:.2f} of the threshold"
        page.text(right, bottom - 2, note, size=11, color=_FAINT, ha="right")

    def _map_tile(self) -> Bytes:
        colours = matplotlib.colormaps["inferno"](_MAP_SCALE(self.flicker.map + 1e-9), bytes=True)
        _, size = scale_within((self.show.panel.width, self.show.panel.height), _MAP.size)
        return np.asarray(
            cv2.resize(colours[..., :3], size, interpolation=cv2.INTER_AREA), np.uint8
        )


def _axes(figure: Figure, box: Box) -> Axes:
    bottom = 1 - (box.y + box.height) / HEIGHT
    return figure.add_axes((box.x / WIDTH, bottom, box.width / WIDTH, box.height / HEIGHT))


def _paste(page: Bytes, tile: Bytes, box: Box) -> None:
    """In the middle of a box, on even points, so that 4:2:0 colour stays within the pixels."""
    height, width = tile.shape[:2]
    top, left = box.y + (box.height - height) // 4 * 2, box.x + (box.width - width) // 4 * 2
    page[top : top + height, left : left + width] = tile
