import contextlib
import io
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from zxroute import FormatError
from zxroute.formats.tables import read_array, read_terms


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "table.csv"

    def save(text):
        path.write_text(text, encoding="utf-8")
        return path

    return save


@pytest.mark.parametrize(
    "text",
    [
        "0.6\t0.8\n-0.8  0.6 # a comment; with, separators",
        "0.6;0.8\n-0.8;0.6",
        '"0.6","0.8"\n"-0.8", "0.6"',
        "sep=;\n0.6;0.8\n-0.8;0.6",
        ",,,\n,0.6,0.8,\n,-0.8,0.6,\n,,,",
        "3/5 8E-1\n\N{MINUS SIGN}0.8 .6+0i",
        "```csv\n0.6,0.8\n-0.8,0.6\n```\n",
    ],
)
def test_spellings_of_one_matrix(saved, text):
    assert read_array(saved(text)).tolist() == [[0.6, 0.8], [-0.8, 0.6]]


@pytest.mark.parametrize("delimiter", [" ", "\t", ",", ", ", ";"])
def test_what_numpy_writes(saved, delimiter):
    matrix, text = np.random.default_rng(0).normal(size=(3, 3, 2)) @ [1, 1j], io.StringIO()
    np.savetxt(text, matrix, delimiter=delimiter, header="a title")
    assert np.array_equal(read_array(saved(text.getvalue())), matrix)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,0\n#DIV/0!,1", r":2: A cell holds the spreadsheet error #DIV/0!"),
        ("1\n(0.8)", r":2: '\(0.8\)' is not a number"),
        ("1,\n,1", ":2: .* a cell is empty"),
        ("0,6;0,8", ":1: '0,6' is not one number.* a point for decimals"),
        ('"0,6"\n"0,8"', "a point for decimals"),
        ("0 1 0,25", "one kind of separator"),
        ("1\nNaN", ":2: 'NaN' is not a number"),
        ("1e999", "is not a number"),
        ("# nothing\n", "holds no numbers"),
        pytest.param("1," + "1" * 200_000, "too long", id="long cell"),
    ],
)
def test_what_could_be_misread_is_refused(saved, text, message):
    with pytest.raises(FormatError, match=message):
        read_array(saved(text))


def test_a_spreadsheet_may_pad_its_terms(saved):
    terms, _ = read_terms(saved("0,1,2,1/4\n1,1/2,,\n2,,,1/8"))
    assert terms == {(0, 1, 2): Fraction(1, 4), (1,): Fraction(1, 2), (2,): Fraction(1, 8)}


@settings(derandomize=True, database=None, deadline=None, max_examples=300)
@given(st.lists(st.sampled_from(["sep=", "1e308", "nan", "```", *'0011.-+/ej(),;"#  \n\n'])))
def test_any_jumble_is_read_or_refused(saved, pieces):
    path = saved("".join(pieces))
    with contextlib.suppress(FormatError):
        assert np.isfinite(read_array(path)).all()
    with contextlib.suppress(FormatError):
        assert read_terms(path)[0]
