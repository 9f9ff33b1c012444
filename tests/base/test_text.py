import codecs

import pytest

from lcdemu.base.errors import LcdemuError
from lcdemu.base.text import read_text, read_toml

TEXT = "time (\N{MICRO SIGN}s),light\n1,2\n"


@pytest.fixture
def saved(tmp_path):
    def saved(data):
        path = tmp_path / "saved.txt"
        path.write_bytes(data)
        return path

    return saved


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_every_way_of_saving_gives_the_same_text(saved, encoding, line_end):
    assert read_text(saved(TEXT.replace("\n", line_end).encode(encoding))) == TEXT


def test_big_endian_mark_and_dos_end_of_file(saved):
    assert read_text(saved(codecs.BOM_UTF16_BE + (TEXT + "\x1a").encode("utf-16-be"))) == TEXT


def test_one_legacy_byte_does_not_spoil_the_utf8_around_it(saved):
    assert read_text(saved(TEXT.encode() + "é".encode("cp1252"))) == TEXT + "é"


def test_missing_and_binary_files_are_named(saved, tmp_path, photo):
    with pytest.raises(LcdemuError, match=r"Cannot read .*absent\.csv"):
        read_text(tmp_path / "absent.csv")
    with pytest.raises(LcdemuError, match="not a text file"):
        read_text(photo)


def test_a_code_page_is_harmless_in_a_comment_and_named_in_a_value(saved):
    assert read_toml(saved("rc_us = 2  # стекло\n".encode("cp1251"))) == {"rc_us": 2}
    with pytest.raises(LcdemuError, match=r"name has letters .* UTF-8"):
        read_toml(saved('name = "стекло"\n'.encode("cp1251")))


@pytest.mark.parametrize("line", ["v10 = 2,1", "name = “glass”", "width: 3", "name = glass"])
def test_bad_toml_names_the_line(saved, line):
    with pytest.raises(LcdemuError, match=r"not valid TOML.*line 2"):
        read_toml(saved(f"format = 1\n{line}\n".encode()))
