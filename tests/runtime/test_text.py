import os
import stat

import pytest

from zxroute import FormatError
from zxroute.runtime.text import MAX_BYTES, parse_json, read_text, write_text

TEXT = "h q; // Poincaré\nx q;\n"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "latin-1", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_encodings_and_line_ends(tmp_path, encoding, newline):
    (tmp_path / "a").write_text(TEXT, encoding=encoding, newline=newline)
    assert read_text(tmp_path / "a") == TEXT


def test_invisible_characters(tmp_path):
    (tmp_path / "a").write_bytes("\ufeff\ufeffh\xa0q\u200b;\x1a".encode())
    assert read_text(tmp_path / "a") == "h q;"


@pytest.mark.parametrize("data", [b"PK\x03\x04\x00\x00", TEXT.encode("utf-16")[:-1]])
def test_what_is_not_text(tmp_path, data):
    (tmp_path / "a").write_bytes(data)
    with pytest.raises(FormatError, match="not text"):
        read_text(tmp_path / "a")


def test_unreadable_paths(tmp_path):
    for path in (tmp_path, tmp_path / "missing"):
        with pytest.raises(FormatError, match="Cannot read the file"):
            read_text(path)


def test_too_large(tmp_path):
    with open(tmp_path / "a", "wb") as file:
        file.truncate(MAX_BYTES + 1)
    with pytest.raises(FormatError, match="limit of 128 MiB"):
        read_text(tmp_path / "a")


@pytest.mark.parametrize(
    ("text", "message"),
    [("[\n1 2]", "^2: This is not valid JSON"), ("[" * 10**6, "nests")],
    ids=["typo", "deep"],
)
def test_bad_json(text, message):
    with pytest.raises(FormatError, match=message):
        parse_json(text)


def test_writing_keeps_the_mode_and_a_link(tmp_path):
    (tmp_path / "real").write_text("old")
    (tmp_path / "real").chmod(0o640)
    (tmp_path / "link").symlink_to("real")
    write_text(tmp_path / "link", "new")
    assert (tmp_path / "real").read_text() == "new"
    assert stat.S_IMODE((tmp_path / "real").stat().st_mode) == 0o640


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "a").write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(FormatError, match="Cannot write the file: No space left"):
        write_text(tmp_path / "a", "new")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a", "old")]


def test_a_code_fence_is_dropped_and_lines_keep_their_numbers(tmp_path):
    (tmp_path / "a").write_text("\n```qasm\nh q;\n```\n")
    assert read_text(tmp_path / "a") == "\n\nh q;\n"


def test_whole_numbers_in_json_are_integers():
    assert repr(parse_json("[2.0, 1e2, 0.5, 1e300]")) == "[2, 100, 0.5, 1e+300]"


@pytest.mark.parametrize(("text", "place"), [("// edges\n[]", "at '// edges'"), ("", "at the end")])
def test_bad_json_shows_the_place(text, place):
    with pytest.raises(FormatError, match=place):
        parse_json(text)
