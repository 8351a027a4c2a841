"""The portfolio: gather candidates from each method, tune the best searches, and resynthesise the leaders."""

from collections import Counter

from zxroute.routing.job import Candidate, Job
from zxroute.routing.pool import Entry, Pool
from zxroute.routing.table import METHODS, methods_for
from zxroute.search.peephole import Peephole, can_be_halved
from zxroute.search.tuner import BATCH

_BEHIND = 1.1  # A search that starts this much worse than an earlier one leaves its tuning to that.
_OUT_OF_REACH = 1.25  # Searches that start this much worse than another method are not tuned.
_WIDEST_SEARCH = 256  # qubits. Setting up a search takes their square, so a circuit that fits is spared it.
_USUAL_GAIN = 1.15  # of resynthesis
_CONVERGED = 0.001  # A round of resynthesis in which no circuit gains this share is the last.


def portfolio(job: Job) -> tuple[Candidate, str]:
    """Return the best candidate of the methods that the job's strategy allows, and its method."""
    methods, pool = methods_for(job), Pool(job, portfolio)
    for name, method in methods.items():
        for candidate in method.candidates(job, pool):
            pool.add(candidate, name)
        if pool.is_unbeatable or (pool.fits and job.n_qubits > _WIDEST_SEARCH):
            return _winner(pool, job.open_ends)
        if method.tuning and pool.searched:
            _tune(pool, name, method.tuning * job.plan.work)
    for name, method in methods.items():
        for candidate in method.refined(job, pool):
            pool.add(candidate, name)
    return _winner(pool, job.open_ends)


def resynthesised_alone(candidate: Candidate, method: str) -> tuple[Candidate, str]:
    """Return `candidate` after peephole resynthesis alone, which keeps its layouts."""
    pool = Pool(candidate.job)
    pool.add(candidate, method)
    pool.tuner.spent = candidate.job.plan.work  # It was found elsewhere.
    return _winner(pool, open_ends=(False, False))


def _winner(pool: Pool, open_ends: tuple[bool, bool]) -> tuple[Candidate, str]:
    best = pool.entries[0]
    if best.candidate.gates is not None:
        return best.candidate, best.method
    if not pool.is_unbeatable and not _is_settled(pool):
        best = _resynthesised(pool, open_ends)
    return Candidate(pool.job, best.candidate.variant, best.route), best.method


def _is_settled(pool: Pool) -> bool:
    """Tell whether the leader has had its resynthesis, and is too far ahead for the others to catch up."""
    leader, *others = pool.entries
    is_ahead = all(pool.is_hopeless(entry.cost, _USUAL_GAIN) for entry in others)
    return METHODS[leader.method].is_polished and is_ahead


def _tune(pool: Pool, name: str, work: float) -> None:
    """Spend `work` on the searches of the method `name`, or on the leader's if they are behind."""
    leader, plan = pool.searched[0], pool.job.plan
    if pool.is_hopeless(leader.cost, _OUT_OF_REACH):
        return
    if not any(entry.method == name and entry.cost < _BEHIND * leader.cost for entry in pool.searched):
        name = leader.method
    candidates = [entry.candidate for entry in pool.searched if entry.method == name]
    sources = {found.outcome.trial.problem: found for found in candidates if found.outcome}
    known = [found.outcome for found in candidates if found.outcome]
    # Trials that are narrower than their parents seldom beat them, so have fewer if work is short.
    affordable = work / known[0].trial.problem.n_passes(2) / (BATCH * plan.width * known[0].pace)
    for outcome in pool.tuner.tune(known, work, min(max(int(affordable), 1), plan.n_batches), 2):
        pool.add(sources[outcome.trial.problem]._replace(route=outcome.route, outcome=outcome), name)


def _by_promise(pool: Pool) -> list[Entry]:
    plan, ranks = pool.job.plan, Counter[str]()

    def promise(entry: Entry) -> float:
        ranks[entry.method] += 1
        return entry.cost * METHODS[entry.method].promise * (1 + plan.variety * (ranks[entry.method] - 1))

    hopeful = (entry for entry in pool.entries if not pool.is_hopeless(entry.cost, plan.reach))
    return sorted(hopeful, key=promise)


def _resynthesised(pool: Pool, open_ends: tuple[bool, bool]) -> Entry:
    """Spend the rest of the work on peephole resynthesis of fewer entries in each round."""
    plan, model, tuner = pool.job.plan, pool.job.model, pool.tuner
    work = max(plan.work - tuner.spent, plan.resynthesis_share * plan.work) / len(plan.n_finalists)
    best, entries = pool.entries[0], _by_promise(pool)
    for index, count in enumerate(plan.n_finalists):
        chosen = entries[:count]
        if index and len(chosen) == 1 and not can_be_halved(chosen[0].route.skeleton):
            chosen *= 2  # for a second core
        peephole = Peephole(model, judge=model.near(best.route.skeleton), open_ends=open_ends)
        seed = int(tuner.rng.integers(1 << 32))
        routes = peephole.improve_routes([entry.route for entry in chosen], work, seed, tuner.budget)
        entries = [
            pool.entry(entry.candidate, route, entry.method)
            for entry, route in zip(chosen, routes, strict=True)
        ]
        has_gained = any(
            new.cost < (1 - _CONVERGED) * old.cost for new, old in zip(entries, chosen, strict=True)
        )
        entries.sort(key=lambda entry: entry.cost)
        best = min(entries[0], best, key=lambda entry: entry.cost)
        if not (has_gained or plan.persists):
            break
    return best
