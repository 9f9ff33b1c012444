"""Print the table of docs/compare.md: what knowing the panel is worth, on real photos."""

import tempfile
from importlib import resources
from pathlib import Path
from statistics import fmean

import lcdemu

PHOTOS = ("astronaut.png", "camera.png", "chelsea.png", "coffee.png")
BLIND_KEYS = ("lightness_error", "lightness_error_if_linear", "lightness_error_if_aware")


def errors_of(photo: Path, panel: str) -> list[float]:
    with tempfile.TemporaryDirectory() as scratch:
        result = lcdemu.compare(photo, Path(scratch, "page.html"), panel=panel, fit="cover")
    blind, best = result["panel_blind"], result["recommended"]
    return [*(blind[key] for key in BLIND_KEYS), best["lightness_error"]]


def main() -> None:
    folder = Path(str(resources.files("skimage") / "data"))
    print("| Panel | Panel-blind | In linear light | With true levels | Recommended | Share |")
    print("|---|---|---|---|---|---|")
    for panel in [name for name in lcdemu.catalog("panels")["panels"] if name.startswith("stn")]:
        errors = [errors_of(folder / photo, panel) for photo in PHOTOS]
        means = " | ".join(f"{fmean(column):.2f}" for column in zip(*errors, strict=True))
        worst = max(row[-1] / row[0] for row in errors)
        print(f"| `{panel}` | {means} | {worst:.2f} |", flush=True)


if __name__ == "__main__":
    main()
