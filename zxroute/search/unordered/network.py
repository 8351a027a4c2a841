"""One run of the unordered search: gates under which each term comes to lie on one qubit at some time."""

from typing import NamedTuple

import numpy as np

from zxroute.circuit.layout import Layout
from zxroute.cost.model import CostModel
from zxroute.gf2.bits import n_words
from zxroute.gf2.matrix import pack
from zxroute.pauli.skeleton import X, Y, Z
from zxroute.runtime.arrays import Flags, Ints, Words
from zxroute.search.beam import NOWHERE, PICK, PROGRESS
from zxroute.search.moves import CLIFFORD_MOVES
from zxroute.search.supports import COST_BITS, COST_MASK
from zxroute.search.unordered.beam import N_GENERATIONS, Beam, advance, read_history
from zxroute.search.unordered.states import HEAD, Rules, States

_SLICE = 5e6  # the work between two looks at the stop flag
_CACHE_BITS = 17


class Config(NamedTuple):
    """A waiting term counts for `near` · (1 - `decay`^cost) + `far` · cost^`power`.

    A row of the frame counts for `frame` · cost^`frame_power`. See also `Rules`.
    """

    width: int = 1
    pool: int = 2048  # how many terms wait at once
    near: float = 1.5
    decay: float = 0.3
    far: float = 0.0
    power: float = 0.5
    frame: float = 0.05
    frame_power: float = 0.65
    slack: int = 0
    patience: int = 0
    jitter: float = 0.01  # how much the weights of the rows differ
    seed: int = 0


class Network(NamedTuple):
    skeleton: Ints | None  # None if the search was stopped
    work: float


def network_for(
    letters: np.ndarray,
    model: CostModel,
    initial: Layout,
    config: Config,
    most_work: float,
    most_gates: float,
    stop: Flags,
) -> Network:
    """Search for the terms whose Paulis are the rows of `letters`, with qubit i on `initial[i]`.

    The skeleton's Clifford is whatever the search leaves. No term may be the identity.
    """
    rules = _rules(letters, model, config)
    states, width = _states(rules, initial, config.width), config.width
    beam = Beam(
        np.zeros((N_GENERATIONS, width), PICK),
        np.zeros(N_GENERATIONS, np.int32),
        np.zeros(rules.n_pool_words, np.uint64),
        np.zeros((2, 16)),
        np.zeros(4, np.int32),
    )
    progress = states.progress[0]
    while not stop[0] and progress["work"] < most_work and progress["level"] < most_gates:
        if (slot := advance(states, rules, beam, _SLICE)) != NOWHERE:
            return Network(read_history(states, rules, slot), float(progress["work"]))
        if progress["n_nodes"] + width * (len(letters) + 1) > len(states.history):
            states = states._replace(history=np.concatenate([states.history, np.empty_like(states.history)]))
    return Network(None, float(progress["work"]))


def _rules(letters: np.ndarray, model: CostModel, config: Config) -> Rules:
    n_qubits, n_pool_words = model.n_qubits, n_words(min(len(letters), config.pool))
    factors = np.zeros((len(letters), n_qubits, 3), np.bool_)
    factors[:, : letters.shape[1]] = letters[:, :, None] == (X, Z, Y)
    # No spanning tree costs more than a walk round the device.
    costs = np.arange(int(4 * n_qubits * model.unit * model.gate_cost.max(initial=1)) + 2) / model.unit
    shapes = np.array(
        [
            config.near * (1 - config.decay**costs) + config.far * costs**config.power,
            config.frame * costs**config.frame_power,
        ]
    )
    rng = np.random.default_rng(config.seed)
    return Rules(
        model=model,
        moves=CLIFFORD_MOVES,
        terms=pack(factors.reshape(len(letters), -1)),
        n_pool=min(len(letters), config.pool),
        n_pool_words=n_pool_words,
        weights=1 + config.jitter * rng.uniform(-1, 1, 64 * n_pool_words + 3 * n_qubits),
        shapes=shapes,
        is_complete=bool(model.pair_cost.max() == 1),
        slack=config.slack * model.unit,
        patience=config.patience,
        depth_weight=float(model.depth_weight) / 4,
        unseen=float(shapes[0, model.unit * int(np.count_nonzero(letters) / len(letters))]),
        pair_costs=model.pair_cost[None],
        keys=_keys(n_qubits),
    )


def _keys(n_qubits: int) -> Words:
    """The first qubits have a bit of the cache's index each, so that on a small region nothing is evicted."""
    keys = np.random.PCG64(0).random_raw(n_qubits) & ~COST_MASK
    index = np.uint64((1 << _CACHE_BITS) - 1) << COST_BITS
    own = np.uint64(1) << (COST_BITS + np.arange(min(n_qubits, _CACHE_BITS), dtype=np.uint64))
    keys[: len(own)] = keys[: len(own)] & ~index | own
    return keys


def _states(rules: Rules, initial: Layout, width: int) -> States:
    n_qubits, n_slots, n_rows = len(initial), N_GENERATIONS * width, len(rules.weights)
    frame = np.zeros((n_qubits, 2, n_qubits, 3), np.bool_)
    frame[initial[:], :, np.arange(n_qubits)] = (1, 0, 1), (0, 1, 1)
    columns = np.zeros((n_slots, n_words(n_rows), 2 * n_qubits), np.uint64)
    columns[0, rules.n_pool_words :] = pack(frame.reshape(2 * n_qubits, -1)).T
    progress = np.zeros(1, PROGRESS)
    progress["n_nodes"] = 1
    return States(
        columns=columns,
        marks=np.zeros((n_slots, n_rows), np.uint64),
        depths=np.zeros((n_slots, n_qubits), np.int32),
        heads=np.zeros(n_slots, HEAD),
        history=np.zeros((4 * width * (len(rules.terms) + 1), 3), np.int32),
        progress=progress,
        cache=np.zeros(1 << min(n_qubits, _CACHE_BITS), np.uint64),
        members=np.zeros((2, n_qubits + 1), np.int32),
    )
