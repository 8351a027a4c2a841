import json
from pathlib import Path

import pytest

import zxroute

ROOT = Path(__file__).parents[2]
CCZS = ROOT / "tests/awkward/files/dagger_ccz.qc"


@pytest.fixture
def ladder(tmp_path):
    path = tmp_path / "ladder.qc"
    path.write_text(".v a b c d e\nBEGIN\ntof a b d\ntof c d e\ntof a b d\nEND\n")
    return path


@pytest.mark.slow
@pytest.mark.parametrize("name", ["out.qc", "out.qasm", "out.qasm3"])
@pytest.mark.parametrize("where", [(), ("--device", "line:5")])
def test_the_same_seed_writes_the_same_equal_file(run, tmp_path, name, where):
    texts = set()
    for _ in range(2):
        code, printed, _ = run("reduce", CCZS, "-o", tmp_path / name, "--effort", 0, *where)
        texts.add((tmp_path / name).read_bytes())
    assert (code, len(texts)) == (0, 1)
    assert "7 (depth" in printed
    assert zxroute.verify(CCZS, tmp_path / name)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "t_count", "ancillas"),
    [
        ((), 15, 0),
        (("--ancillas",), 13, 2),
        (("--max-ancillas", 0), 15, 0),
        (("--ancillas", "--device", "line:5"), 15, 0),
        (("--ancillas", "--device", "line:8"), 13, 2),
    ],
)
def test_ancillas(run, ladder, options, t_count, ancillas):
    report = json.loads(run("reduce", ladder, "--json", "--effort", 0, *options)[1])
    assert (report["before"]["t_count"], report["t_count"], report["ancillas"]) == (21, t_count, ancillas)
    assert report["verdict"]["status"] == "equal"
    assert ("final_layout" in report) == ("--device" in options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--device", "line:3"), "only 3"),
        (("--device", "line:5", "--objective", "t-depth"), "does not keep T gates in their layers"),
        (("--ancillas", "-o", "out.qc"), "nothing but gates"),
    ],
)
def test_refusals(run, ladder, monkeypatch, options, message):
    monkeypatch.chdir(ladder.parent)
    code, _, error = run("reduce", ladder, "--effort", 0, *options)
    assert code == 2
    assert message in error
