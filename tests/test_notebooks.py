"""What a notebook shows without being run. nbmake runs those of demos/."""

import json
import re
from html.parser import HTMLParser
from pathlib import Path

import pytest

import zxroute

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize("path", sorted(ROOT.glob("demos/*.ipynb")), ids=lambda path: path.stem)
def test_demos_are_stored_with_pictures_and_use_public_names(path):
    cells = [cell for cell in json.loads(path.read_bytes())["cells"] if cell["cell_type"] == "code"]
    outputs = [output for cell in cells for output in cell["outputs"]]
    assert [cell["execution_count"] for cell in cells] == list(range(1, len(cells) + 1))
    assert sum("image/png" in output.get("data", {}) for output in outputs) >= 3
    assert not any(output["output_type"] == "error" or output.get("name") == "stderr" for output in outputs)
    code = "".join(line for cell in cells for line in cell["source"])
    assert set(re.findall(r"zxroute\.(\w+)", code)) <= set(zxroute.__all__)


def table_of(result):
    """Return the tags of a result's HTML, and its rows as a browser would show them."""
    parser, tags, texts = HTMLParser(), set(), []
    parser.handle_starttag = lambda tag, attributes: tags.add(tag)
    parser.handle_data = texts.append
    parser.feed(result._repr_html_())
    return tags, dict(zip(texts[::2], texts[1::2], strict=True))


def test_a_name_from_a_file_stays_text(tmp_path):
    name = "<img src=x> &amp; $x$"
    (tmp_path / f"{name}.json").write_text("[[0, 1]]")
    tags, rows = table_of(zxroute.synthesize_cnots([[1, 0], [1, 1]], tmp_path / f"{name}.json"))
    assert tags == {"table", "tr", "th", "td"}
    assert rows["device"] == f"{name} (2 qubits)"
    assert rows["two-qubit gates"] == "1 (depth 1)"


def test_a_reduction_shows_before_and_after():
    _, rows = table_of(zxroute.reduce_t_count(ROOT / "circuits/toffoli_ladder_4.qc", effort=0))
    assert re.fullmatch(r"23 \(depth \d+\), from 35 \(depth \d+\)", rows["T gates"])
    assert rows["verdict"].startswith("equal")
