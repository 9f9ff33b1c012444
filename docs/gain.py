"""Print the table of docs/compare.md: what knowing the panel is worth, on real photos."""

import tempfile
from importlib import resources
from pathlib import Path
from statistics import fmean

import lcdemu

PHOTOS = ("astronaut.png", "camera.png", "chelsea.png", "coffee.png")


def main() -> None:
    folder = Path(str(resources.files("skimage") / "data"))
    print("| Panel | Panel-blind | Same drive, lcdemu | Recommended | Worst ratio of each |")
    print("|---|---|---|---|---|")
    for panel in [name for name in lcdemu.catalog("panels")["panels"] if name.startswith("stn")]:
        errors = []
        for photo in PHOTOS:
            with tempfile.TemporaryDirectory() as scratch:
                page = Path(scratch, "page.html")
                result = lcdemu.compare(folder / photo, page, panel=panel, fit="cover")
            blind, best = result["panel_blind"], result["recommended"]
            errors.append(
                (
                    blind["lightness_error"],
                    blind["lightness_error_if_aware"],
                    best["lightness_error"],
                )
            )
        means = " | ".join(f"{fmean(column):.2f}" for column in zip(*errors, strict=True))
        worst = ", ".join(f"{max(row[own] / row[0] for row in errors):.2f}" for own in (1, 2))
        print(f"| `{panel}` | {means} | {worst} |", flush=True)


if __name__ == "__main__":
    main()
