"""Pictures to bundles and firmware files."""

import contextlib
import os
import threading
from collections.abc import Generator, Iterable, Iterator, Mapping
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, Unpack

from lcdemu.base.cores import usable_cores
from lcdemu.base.errors import LcdemuError, UsageError, cause, log
from lcdemu.base.output import protect_inputs
from lcdemu.base.version import VERSION
from lcdemu.base.warmup import expect_pictures
from lcdemu.export.bundle import write_bundle
from lcdemu.export.c_text import c_name
from lcdemu.export.formats import PLANE_FORMATS
from lcdemu.export.planes import Label, write_planes
from lcdemu.jobs.batch import in_order
from lcdemu.jobs.clip import Clip, Coded, named_error, naming
from lcdemu.jobs.config import resolved, without
from lcdemu.jobs.destination import file_format
from lcdemu.jobs.option import PathLike, command_line, only
from lcdemu.jobs.options import (
    ConvertOptions,
    FirmwareOptions,
    PackingOptions,
    PictureOptions,
)
from lcdemu.jobs.result import Progress, Result
from lcdemu.jobs.setup import Setup, quotable
from lcdemu.jobs.sources import PICTURE_SUFFIXES, Sources, find_sources, identifiers, is_pattern

_AHEAD = 8  # Files submitted for each worker, so that one slow file does not idle the rest.


class _Task(NamedTuple):
    source: Path
    output: Path
    identifier: str


@dataclass(frozen=True)
class _Plan:
    setup: Setup
    format: str
    layout: str  # If no option or target names one.
    one_file: bool


def convert(
    inputs: PathLike | Iterable[PathLike],
    output: PathLike,
    *,
    executor: Executor | None = None,
    progress: Progress | None = None,
    **options: Unpack[ConvertOptions],
) -> Result:
    """Convert files, folders and patterns into the folder `output`, or one picture into one file.

    If the input is one file, its error is raised. Otherwise the batch goes on, and the result's
    "failed" lists the errors. Without an `executor`, `jobs` threads do the work.
    """
    paths = [Path(inputs)] if isinstance(inputs, str | os.PathLike) else [*map(Path, inputs)]
    given = resolved(options, ConvertOptions)
    plan = _plan(given, output)
    sources = find_sources(paths, Path(output))
    tasks = _tasks(plan, sources, paths, Path(output))
    alone = len(paths) == 1 and not paths[0].is_dir() and not is_pattern(paths[0])
    if not tasks:
        raise LcdemuError(
            next(iter(sources.errors.values()), "No input was given. Name a picture.")
        )

    result: Result = {"written": [], "failed": [], "skipped": sources.skipped}

    def fail(source: Path, message: str) -> None:
        log.error("%s", message)
        result["failed"].append({"input": str(source), "error": message})

    for source, message in sources.errors.items():
        fail(source, message)
    with contextlib.closing(_outcomes(plan, tasks, executor, given.get("jobs"))) as outcomes:
        for done, (task, error) in enumerate(zip(tasks, outcomes, strict=True), start=1):
            if error is None:
                result["written"].append({"input": str(task.source), "output": str(task.output)})
            elif alone:
                raise error
            else:
                fail(task.source, named_error(task.source, error))
            if progress:
                progress(done, len(tasks))
    return result


def _plan(options: Mapping[str, Any], output: PathLike) -> _Plan:
    named = file_format(output, PLANE_FORMATS, options)
    format = named or options.get("format", "c" if "target" in options else "bundle")
    unused = only(options, PackingOptions, FirmwareOptions).keys() - PLANE_FORMATS[format].options
    setup = Setup.of(without(options, unused, f"on the format {format}"))
    plan = _Plan(setup, format, "row-lsb" if format == "xbm" else "row-msb", one_file=bool(named))
    packing = setup.packing(setup.drive(), 1, 1, plan.layout)
    if format == "xbm" and (packing.layout != "row-lsb" or packing.packed):
        raise UsageError("xbm is always one bit in row-lsb. Use --format c, or --target u8g2.")
    return plan


def _tasks(plan: _Plan, sources: Sources, inputs: list[Path], output: Path) -> list[_Task]:
    names, suffix = sources.names, PLANE_FORMATS[plan.format].suffix
    if len(names) > 1 and plan.one_file:
        raise UsageError(f"{len(names)} pictures cannot all go into {output}. Give -o a folder.")
    if len(names) > 1 and "name" in plan.setup.options:
        raise UsageError(f"--name cannot name all of {len(names)} pictures. Leave it out.")
    if plan.one_file:
        tasks = [_Task(source, output, output.stem) for source in names]
    else:
        if suffix in PICTURE_SUFFIXES and output.resolve() in {path.resolve() for path in inputs}:
            raise LcdemuError(f"{suffix} files in {output} would mix with its inputs. Change -o.")
        tasks = [
            _Task(source, output / f"{name}{suffix}", identifier)
            for (source, name), identifier in zip(
                names.items(), identifiers(names.values()), strict=True
            )
        ]
    protect_inputs((task.output for task in tasks), names)
    return tasks


def _outcomes(
    plan: _Plan, tasks: list[_Task], executor: Executor | None, jobs: int | None
) -> Generator[LcdemuError | None, None, None]:
    expect_pictures(len(tasks))
    jobs = min(jobs or usable_cores(), len(tasks))
    if executor:
        yield from in_order(partial(_attempt, plan, None), tasks, executor, _AHEAD * jobs)
    elif jobs == 1:
        yield from (_attempt(plan, None, task) for task in tasks)
    else:
        stop = threading.Event()  # Threads cannot be interrupted, so they ask between frames.
        with ThreadPoolExecutor(jobs) as pool:
            try:
                yield from in_order(partial(_attempt, plan, stop), tasks, pool, _AHEAD * jobs)
            finally:
                stop.set()


def _attempt(plan: _Plan, stop: threading.Event | None, task: _Task) -> LcdemuError | None:
    try:
        with naming(task.source):
            _write(plan, stop, task)
    except LcdemuError as error:
        return type(error)(str(error))  # Without the traceback, which holds the picture.
    except OSError as error:
        return LcdemuError(
            f"Cannot write {task.output}: {cause(error)}. Choose another -o or name."
        )
    return None


def _write(plan: _Plan, stop: threading.Event | None, task: _Task) -> None:
    setup, options = plan.setup, plan.setup.options
    clip = Clip(task.source, setup, sprite=options.get("fit") == "none" and plan.format != "bundle")
    drive = clip.drive

    def frames() -> Iterator[Coded]:
        for frame in clip.frames():
            if stop and stop.is_set():
                raise LcdemuError("stopped")
            yield frame

    if plan.format == "bundle":
        pair = {"scheme": drive.scheme, "addressing": drive.addressing, "levels": drive.levels}
        settings = {
            "lcdemu": VERSION,
            "source": task.source.name,
            "drive": drive.title,
            "options": {**pair, **setup.drive_options, **only(options, PictureOptions)},
        }
        planes = ((clip.planes(frame.codes), frame.seconds) for frame in frames())
        write_bundle(task.output, drive.schedule, drive.panel, settings, planes)
        return
    # Names without their folders keep the bytes the same wherever the build runs.
    words = ["convert", task.source.name, "-o", task.output.name]
    label = Label(
        options.get("name") or c_name(task.identifier),
        command_line(words, quotable(options, plan.format), ConvertOptions),
        options.get("word_bits", 8),
        "word_addresses" in options,
    )
    rows, columns = clip.first.codes.shape
    packing = setup.packing(drive, rows, columns, plan.layout)
    write_planes(task.output, plan.format, packing, label, ((f.codes, f.seconds) for f in frames()))
