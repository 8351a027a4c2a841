"""How much work the portfolio may do on a circuit at each effort, and in what portions."""

from typing import NamedTuple

from zxroute.circuit.gates import GateList
from zxroute.circuit.metrics import two_qubit_count


class Plan(NamedTuple):
    work_per_gate: float
    n_matching_calls: int  # in looking for an embedding
    n_layouts: int  # annealed, each for one first trial of the swap search
    n_beams: int  # first trials of the Pauli-network search
    width: int  # of first trials
    n_batches: int  # of tuning
    n_sabre_trials: int
    n_finalists: tuple[int, ...]  # how many circuits each round of peephole resynthesis works on
    persists: bool = False  # Resynthesis goes on after a round that gained nothing.
    n_first_passes: int = 4
    n_kept: int = 3  # of the plans of the front-layer search
    n_annealing_steps: int = 300  # for each qubit of a region
    most_breadth: float = 1.0  # A wide circuit gets up to this many times the work.
    resynthesis_share: float = 0.7  # of the work, however much the searches have spent
    reach: float = 1.5  # Resynthesis does not close a larger gap to the best candidate.
    variety: float = 0.015  # Each runner-up of a method is held back by this: variety resynthesises better.
    work: float = 0.0  # in all


_PLANS = (
    Plan(1e4, 40_000, 2, 2, 3, 0, 0, (1,), n_first_passes=2, n_kept=1, n_annealing_steps=100),
    Plan(4.5e5, 400_000, 4, 4, 6, 2, 4, (6, 2, 1, 1), most_breadth=2),
    Plan(9e6, 4_000_000, 24, 16, 8, 6, 16, (32, 16, 8, 4, 1), persists=True),
    Plan(1.5e8, 40_000_000, 128, 96, 16, 24, 32, (128, 64, 16, 8, 4), persists=True),
)
# Small circuits are cheap to search well, so each counts as longer than it is, and later gates count less.
_HEAD_START, _FIRST_GATES, _LATER_GATE = 400 / 3, 500, 0.18
_NARROW = 20  # qubits. More give more ways to go wrong, so a search takes longer to converge.
_WIDE = 64  # qubits. Beyond, a step of a beam takes so much more work that later gates get more.
_LONG = 1500  # gates. Beyond, there is too little work for each to spread it over many candidates.
VERY_LONG = 30_000  # Beyond, the layout that it starts on hardly matters.


def plan_for(gates: GateList, effort: int, *, has_ends: bool) -> Plan:
    n_rotations = len(gates.phases)
    # Past some point, more Clifford gates make a circuit no harder.
    size = n_rotations + min(two_qubit_count(gates), 2 * n_rotations + 10 * gates.n_qubits)
    later = _LATER_GATE * max(size - _FIRST_GATES, 0) * max(gates.n_qubits / _WIDE, 1)
    plan = _PLANS[effort]
    if has_ends:
        # Resynthesis can merge away most of the swaps that take the qubits home, so every method gets a turn.
        plan = plan._replace(resynthesis_share=1.0, reach=2.0, variety=0.15)
    breadth = min(max(gates.n_qubits / _NARROW, 1), plan.most_breadth)
    plan = plan._replace(
        work=plan.work_per_gate * (breadth * (_HEAD_START + min(size, _FIRST_GATES)) + later)
    )
    if size < _LONG:
        return plan
    if size > VERY_LONG and not effort:
        return plan._replace(n_first_passes=1, n_layouts=1)
    return plan._replace(n_first_passes=2, n_finalists=tuple(max(n // 3, 1) for n in plan.n_finalists))
