"""Trials of the unordered search. No weights suit both molecules and lattices, so they are tuned."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from zxroute.circuit.layout import Layout
from zxroute.cost.objectives import OBJECTIVES
from zxroute.device.model import piece_labels
from zxroute.device.noise import as_seen_by
from zxroute.device.paths import long_path
from zxroute.device.region import Region, compact_region, region_around
from zxroute.gf2.random import random_state
from zxroute.passes.prices import Prices
from zxroute.pauli.skeleton import is_gate, is_rotation
from zxroute.routing.evolution.networks import Closed, Closer, Site, closed
from zxroute.routing.evolution.task import Task
from zxroute.runtime.arrays import Flags, Ints
from zxroute.search.peephole import Peephole
from zxroute.search.placement import annealed_layout
from zxroute.search.unordered.network import Config, network_for

_EFFORTS = (0.03, 1, 10, 100)
_FIXED_WORK, _WORK_PER_TERM, _FIRST_TERMS, _LATER_TERM = 1e7, 5e6, 1000, 0.25
# For molecules, where the terms themselves keep the frame tidy, and then for ever sparser models.
_PRESETS = (
    Config(far=0.1, decay=0.3, frame=0.03),
    Config(far=0.04, decay=0.2, frame=0.03, frame_power=0.8, power=0.4, patience=2),
    Config(far=0.06, decay=0.4, frame=0.13, frame_power=0.9, power=0.35, patience=1, slack=1),
    Config(far=0.055, decay=0.19, frame=0.06, frame_power=0.83, power=0.38, patience=8),
    Config(far=0.23, decay=0.35, frame=0.04, frame_power=0.6, power=0.67, patience=8, slack=1),
)
# On a wide region the cost of a long string is seldom in the cache, so few terms can wait.
_WIDE = 20  # qubits
_FOR_LONG_STRINGS = (
    Config(pool=12, far=0.4, decay=0.2, frame=0.1, frame_power=0.8, power=0.6, patience=2),
    Config(pool=64, far=0.04, decay=0.2, frame=0.03, frame_power=0.8, power=0.4, patience=2),
)
# Terms that are not yet seen grow as the frame drifts, so it is brought home after so many pools of them.
_POOLS_IN_A_PART = 12
_ROOM_FOR_A_PATH = 3  # qubits of the device for each of its own
_ROUNDS = ((), (8, 6, 4, 2), (16, 16, 12, 8, 4, 2), (48, 48, 32, 16, 8, 4, 2))  # their numbers of trials
_HOPELESS = 1.4  # A trial ends when it has this many times the gates of the best network.
_SLOWER = 3  # Or when it has taken this many times the work of the first.
_MANY_PASSES = 100  # A dense Hamiltonian with work for fewer tries only the presets that are likely to suit.
_NARROWEST = 3  # of trials that are varied. Narrower ones are too much down to luck.
_PEEPHOLE_SHARE = 0.2  # of the work
_WIDEST, _LARGEST_POOL, _SMALL_POOL = 512, 2048, 512


class Outcome(NamedTuple):
    found: Closed
    config: Config
    pace: float  # the work for each state of the width


class Networks:
    """The trials on one task, the best first."""

    def __init__(self, task: Task) -> None:
        self._task, self._budget = task, task.options.budget
        self._rng, self._spent = np.random.default_rng(self._budget.seed), 0.0
        n_terms = len(task.formula.letters)
        size = min(n_terms, _FIRST_TERMS) + _LATER_TERM * max(n_terms - _FIRST_TERMS, 0)
        self._work = _EFFORTS[self._budget.effort] * (_FIXED_WORK + _WORK_PER_TERM * size)
        self.outcomes: list[Outcome] = []

    def scout(self, known: Sequence[Layout], *, is_dense: bool) -> None:
        """Try presets narrowly on the first site, and then the best of them on the others.

        A dense Hamiltonian has no other way to be routed, so its first trial is always finished.
        """
        if not (sites := list(_sites(self._task, known))):
            return
        first, *others = self._presets(sites[0], is_dense=is_dense)
        if first.pool < _SMALL_POOL:  # Long strings are far cheaper along a path.
            sites.insert(0, sites.pop())
        most_work = max(self._work, _WORK_PER_TERM * len(self._task.formula.letters) / 10) / 4
        self._run([(sites[0], first)], math.inf if is_dense else most_work, essential=is_dense)
        most_work = min(most_work, max(_SLOWER * self._spent, self._work / 16))
        if is_dense and _MANY_PASSES * self._spent > self._work:
            others = others[:2] * (self._spent < self._work)
        self._run([(sites[0], config) for config in others], most_work)
        if self.outcomes:
            n_more = int(max(self._work / 2 - self._spent, 0) / self.outcomes[0].pace)
            self._run([(site, self.outcomes[0].config) for site in sites[1 : 1 + n_more]], most_work)

    def _presets(self, site: Site, *, is_dense: bool) -> list[Config]:
        pool = _LARGEST_POOL if len(self._task.formula.letters) <= _LARGEST_POOL else _SMALL_POOL
        presets = [preset._replace(pool=pool) for preset in _PRESETS]
        is_wide = len(site.qubits) > _WIDE and site.model.pair_cost.max() > 1
        return [*_FOR_LONG_STRINGS, *presets] if is_dense and is_wide else presets

    def tune(self) -> None:
        """Vary the best trials, with fewer and wider ones in each round. If work is short, only widen."""
        rounds = _ROUNDS[self._budget.effort]
        for index, most_trials in enumerate(rounds):
            share, is_last = (
                2 * (index + 1) / (len(rounds) + index + 1) / (len(rounds) - index),
                index == len(rounds) - 1,
            )
            work, trials = share * ((1 - _PEEPHOLE_SHARE) * self._work - self._spent), []
            n_trials = (
                most_trials if is_last else min(most_trials, int(work / self.outcomes[0].pace / _NARROWEST))
            )
            for trial in range(n_trials if n_trials > 1 else 0):
                rank = trial if is_last else int(self._rng.exponential(n_trials / 4))
                found, config, pace = self.outcomes[min(rank, len(self.outcomes) - 1)]
                width = min(round(work / n_trials / pace), _WIDEST)
                if width > 1:
                    trials.append(
                        (found.site, self._varied(config, 0.05 if is_last else 0.35)._replace(width=width))
                    )
            self._run(trials, 3 * work / max(n_trials, 1))

    def best(self) -> Closed:
        """Resynthesise the best network, and close it with more care."""
        found, budget = self.outcomes[0].found, self._budget
        peephole, work = Peephole(found.site.model, any_order=True), _PEEPHOLE_SHARE * self._work / 2
        networks = peephole.improve_all([found.network] * 2, work, budget.seed, budget)
        network = min(networks, key=peephole.cost)
        (network,) = peephole.improve_all([network], work, budget.seed + 1, budget)
        width = int(np.clip(work / max(found.work, 1), 1, 64))
        better = budget.run(
            "closing", [partial(closed, self._task.for_a_trial(), found.site, network, width)]
        )
        return min([found, *better], key=lambda each: each.score)

    def _run(
        self, trials: Sequence[tuple[Site, Config]], most_work: float, *, essential: bool = False
    ) -> None:
        task = self._task.for_a_trial()
        most_gates = _HOPELESS * is_gate(self.outcomes[0].found.network).sum() if self.outcomes else math.inf
        calls = [partial(_trial, task, site, config, most_work, most_gates) for site, config in trials]
        for outcome, work in self._budget.run("searching", calls, essential=essential):
            self._spent += work
            self.outcomes += [outcome] if outcome else []
        self.outcomes.sort(key=lambda outcome: outcome.found.score)

    def _varied(self, old: Config, spread: float) -> Config:
        def near(value: float, highest: float, boldness: float = 1.0) -> float:
            return min(value * math.exp(boldness * spread * self._rng.normal()), highest)

        is_bold = self._rng.random(2) < spread
        return old._replace(
            pool=old.pool if old.pool >= _SMALL_POOL else max(round(near(old.pool, _SMALL_POOL - 1, 1.5)), 2),
            decay=near(old.decay, 0.7, 0.7),
            far=near(old.far, 0.5, 1.3),
            power=near(old.power, 1.0, 0.4),
            frame=near(old.frame, 0.5, 1.5),
            frame_power=near(old.frame_power, 1.0, 0.4),
            patience=int(self._rng.choice((0, 1, 2, 8))) if is_bold[0] else old.patience,
            slack=old.slack ^ bool(is_bold[1]),
            seed=int(self._rng.integers(1 << 32)),
        )


def _trial(
    task: Task, site: Site, config: Config, most_work: float, most_gates: float, stop: Flags
) -> tuple[Outcome | None, float]:
    letters = task.formula.letters
    # Terms join the pool in this order. Those that flip the same qubits commute, and are cheap together.
    terms = np.lexsort((*letters.T, *(letters & 1).T)).astype(np.int32)
    n_parts = max(len(terms) // (_POOLS_IN_A_PART * config.pool), 1)
    closer, parts, work = Closer(site, config.width, stop), [], 0.0
    for index, part in enumerate(np.array_split(terms, n_parts), 1):
        network, spent = network_for(
            letters[part], site.model, site.initial, config, most_work - work, most_gates, stop
        )
        work += spent
        if network is None:
            return None, work + closer.work
        network[is_rotation(network), 3] = part[network[is_rotation(network), 3]]
        parts.append(closer.after(network, restore=True).skeleton if index < n_parts else network)
        most_gates -= is_gate(parts[-1]).sum()
    network, work = np.concatenate(parts), work + closer.work
    found = closed(task, site, network, 1, stop)
    return Outcome(found, config, (work + found.work) / config.width), work + found.work


def site_around(task: Task, places: Ints, n_spare: int) -> Site:
    region = region_around(task.device, places, n_spare)
    initial = Layout.completed(np.searchsorted(region.qubits, places), len(region.qubits))
    return _site(task, region)._replace(initial=initial)


def _site(task: Task, region: Region) -> Site:
    objective = task.options.objective
    model = OBJECTIVES[objective](as_seen_by(objective, region.device))
    model = model._replace(prices=Prices.of(task.device.gates))
    return Site(model, region.qubits, Layout.identity(len(region.qubits)))


def _sites(task: Task, known: Sequence[Layout]) -> Iterator[Site]:
    """Yield places that other routes chose, annealed ones, and a path, which suits Jordan-Wigner strings."""
    n_qubits, device = task.formula.n_qubits, task.device
    n_spare = 2 + n_qubits // 8
    for layout in [task.initial] if task.initial else known:
        if len(set(piece_labels(device)[layout[:n_qubits]].tolist())) == 1:
            yield site_around(task, layout[:n_qubits], n_spare)
    region = compact_region(device, n_qubits + n_spare, by_errors=task.options.objective == "error")
    if task.initial or len(region.qubits) < n_qubits:
        return
    site, (terms, qubits) = _site(task, region), np.nonzero(task.formula.letters)
    if site.model.pair_cost.max() == 1:  # Any two qubits may meet.
        yield from [] if known else [site]
        return
    is_next = terms[1:] == terms[:-1]
    pairs, weights = (
        np.column_stack([qubits[:-1], qubits[1:]])[is_next],
        1 / np.bincount(terms)[terms[1:][is_next]],
    )
    for trial in range(2 + 2 * task.options.budget.effort):
        random = random_state(task.options.budget.seed, trial)
        yield site._replace(
            initial=annealed_layout(pairs, weights, site.model, 1000 * len(site.qubits), random)
        )
    piece = compact_region(device, _ROOM_FOR_A_PATH * n_qubits)
    if len(path := long_path(piece.device, n_qubits)) == n_qubits:
        yield site_around(task, piece.qubits[path], n_spare)
