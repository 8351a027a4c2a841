"""A short run of the fuzzers, and proof that the judges can fail."""

from random import Random

import pytest

from fuzz import differential, inputs, judges, parsers
from fuzz.cases import KINDS


@pytest.mark.slow
def test_the_first_cases_are_right():
    numbers = range(500)
    assert {differential.draw(number)[0] for number in numbers} == set(KINDS)
    chunk = differential.run_chunk(numbers)
    assert chunk["faults"] == []
    assert chunk["counts"]["right"] > 475


@pytest.mark.parametrize("seed", range(10))
def test_the_judge_sees_a_planted_gate(seed):
    random = Random(seed)
    source = inputs.program(random, 3)
    wrong = source.copy()
    wrong.rx(1e-4, seed % 3)
    judges.check_acts_as(random, source, source, keeps_phase=True)
    with pytest.raises(judges.Wrong, match="acts differently"):
        judges.check_acts_as(random, wrong, source)


@pytest.mark.parametrize("suffix", parsers.SEEDS)
def test_damaged_files_are_read_or_refused(tmp_path, suffix):
    path, random = tmp_path / f"input{suffix}", Random(0)
    for seed in parsers.SEEDS[suffix]:
        assert parsers.read(path, seed.encode()) is not None
        for _ in range(8):
            start = random.randrange(len(seed))
            parsers.read(path, (seed[:start] + seed[start + random.randint(1, 6) :]).encode())
