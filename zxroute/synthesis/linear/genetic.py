"""Placement by a genetic algorithm (Kissinger and Meijer-van de Griend, arXiv:1904.00633, 2.3 and 3).

The paper gives the rates and the sizes. The operators are the usual ones for permutations: order
crossover, the exchange of two entries, and survival of the fittest among parents and children.
"""

from collections.abc import Callable

import numpy as np

from zxroute.runtime.arrays import Flags, Ints

_CROSSOVER, _MUTATION = 0.8, 0.2


def evolved_layout(cost: Callable[[Ints], float], n_qubits: int, effort: int, seed: int, stop: Flags) -> Ints:
    """Return the layout of lowest `cost` that was found. Effort 1 has the paper's sizes."""
    size, n_generations = (30, 15) if n_qubits <= 9 else (50, 100) if n_qubits <= 16 else (100, 100)
    rng = np.random.default_rng(seed)
    in_order = np.arange(n_qubits, dtype=np.int32)
    layouts = [in_order, *(rng.permutation(in_order) for _ in range(size - 1))]
    costs: dict[tuple[int, ...], float] = {}
    for _ in range(1 + round(n_generations * 10.0 ** (effort - 1))):
        for layout in layouts:
            if (key := tuple(layout.tolist())) not in costs and not (costs and stop[0]):
                costs[key] = cost(layout.astype(np.int32))
        costs = dict(sorted(costs.items(), key=lambda entry: entry[1])[:size])
        if stop[0]:
            break
        parents, worst = np.array(list(costs)), max(costs.values())
        fitness = worst + 1 - np.array(list(costs.values()))
        couples = rng.choice(len(parents), (size, 2), p=fitness / fitness.sum())
        layouts = [_child(parents[first], parents[second], rng) for first, second in couples]
    return np.array(next(iter(costs)), dtype=np.int32)


def _child(first: Ints, second: Ints, rng: np.random.Generator) -> Ints:
    child = first.copy()
    if rng.random() < _CROSSOVER:
        start, end = sorted(rng.integers(len(child) + 1, size=2))
        is_kept = np.zeros(len(child), dtype=np.bool_)
        is_kept[first[start:end]] = True
        others = second[~is_kept[second]]
        child[:start], child[end:] = others[:start], others[start:]
    if rng.random() < _MUTATION:
        pair = rng.integers(len(child), size=2)
        child[pair] = child[pair[::-1]]
    return child
