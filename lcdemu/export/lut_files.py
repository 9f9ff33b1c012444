"""Firmware tables as files: all in one for C and JSON, and one file a table otherwise."""

import csv
import io
import json
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from lcdemu.base.errors import UsageError
from lcdemu.base.output import whole_folder
from lcdemu.export import c_text
from lcdemu.export.lut import Lut
from lcdemu.export.memory import Memory, write_memory
from lcdemu.export.table import Table


def write_lut(
    folder: Path,
    lut: Lut,
    *,
    format: str,
    name: str,
    notes: Sequence[str],
    word_bits: int | None = None,
    word_addresses: bool = False,
) -> list[Path]:
    """Write the files and return their paths."""
    if format == "c":
        tables = "".join(table.as_c(name) for table in lut.tables)
        text = c_text.opening(name, notes, lut.constants) + tables + c_text.CLOSING
        files = {f"{name}.h": text.encode()}
    elif format == "json":
        files = {f"{name}.json": _as_json(lut, notes)}
    else:
        files = {
            f"{name}_{table.name}.{format}": _as_csv(table)
            if format == "csv"
            else _as_words(table, format, notes, word_bits or table.bits, word_addresses)
            for table in lut.tables
        }
        files[f"{name}.txt"] = _as_index(lut, notes, word_bits)
    with whole_folder(folder) as draft:
        for file, content in files.items():
            (draft / file).write_bytes(content)
    return [folder / file for file in files]


def _as_json(lut: Lut, notes: Sequence[str]) -> bytes:
    content = {
        "notes": [*notes, *(table.description for table in lut.tables)],
        **{key.lower(): value for key, value in lut.constants.items()},
        **lut.figures,
        **{table.name: table.values.tolist() for table in lut.tables},
    }
    lines = (f' "{key}": {json.dumps(value)}' for key, value in content.items())
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()


def _as_csv(table: Table) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([*table.axes, table.name])
    writer.writerows([*index, value] for index, value in np.ndenumerate(table.values))
    return text.getvalue().encode()


def _as_words(table: Table, format: str, notes: Sequence[str], bits: int, by_word: bool) -> bytes:
    if bits < table.bits:
        raise UsageError(
            f"The table {table.name} needs {table.bits}-bit words, so it does not fit --word-bits "
            f"{bits}. Raise that, or leave it out for the smallest that fits each table."
        )
    # Processors that read bytes are mostly little-endian; a written word starts at its top.
    data = table.as_bytes(bits, big_endian=by_word or format not in ("bin", "hex"))
    if format == "bin":
        return data
    file, own = io.BytesIO(), [*notes, table.description, _shape(table, bits)]
    write_memory(file, format, Memory(io.BytesIO(data), len(data), own, bits // 8, by_word))
    return file.getvalue()


def _as_index(lut: Lut, notes: Sequence[str], word_bits: int | None) -> bytes:
    """What the separate files cannot say themselves."""
    lines = [*notes, "", *(f"{key} = {value}" for key, value in lut.constants.items())]
    for table in lut.tables:
        lines += ["", table.description, _shape(table, word_bits or table.bits)]
    return "".join(c_text.one_line(line) + "\n" for line in lines).encode()


def _shape(table: Table, bits: int) -> str:
    sign = "signed" if table.range[0] < 0 else "unsigned"
    return (
        f"{' x '.join(map(str, table.values.shape))} {sign} {bits}-bit words, last index fastest."
    )
