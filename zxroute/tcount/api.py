"""The public function that lowers the T-count or the T-depth."""

import math
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from itertools import count, groupby, islice

import numpy as np

from zxroute.circuit.gates import GateList, concatenate
from zxroute.circuit.metrics import metrics_of
from zxroute.circuit.program import Conditional, Program, Register, Step
from zxroute.circuit.verdict import UNCHECKED
from zxroute.circuit.zeros import InitiallyZero, checked_zeros
from zxroute.errors import InputError, check_choice
from zxroute.io.sources import Source, as_program_or_graph
from zxroute.results import Reduced
from zxroute.runtime.budget import Budget
from zxroute.runtime.progress import one_bar
from zxroute.tcount.reducer import Reducer
from zxroute.tcount.rewriter import Options
from zxroute.verification.compare import n_gates_of
from zxroute.verification.proof import Proof, chained
from zxroute.verification.reading import read

STRATEGIES = ("auto", "merge", "tohpe", "fasttodd", "ctc")
OBJECTIVES = ("t-count", "t-depth", "toffoli-count")


@one_bar()
def reduce_t_count(
    source: Source,
    *,
    ancillas: bool | int = False,
    objective: str = "t-count",
    strategy: str = "auto",
    temporary_ands: bool = False,
    initially_zero: InitiallyZero = False,
    effort: int = 1,
    seed: int = 0,
    time_limit: float | None = None,
    verify: bool = True,
    executor: Executor | None = None,
) -> Reduced:
    """Rewrite `source` with fewer T gates, and then with few CNOTs.

    Other angles merge where they can, and are otherwise kept. So are measurements, resets, barriers and
    conditions, and no gate crosses one. The T-count never rises, unless two other angles sum to a T gate.

    Args:
        source: A PyZX circuit or graph, a Qiskit circuit, or the path of a file. It is left unchanged.
        ancillas: True for as many further qubits as help, or a number as a cap. For "t-count" they replace
            Hadamards by measurements and Clifford corrections. For "t-depth" the result stays unitary.
        objective: "t-count", "t-depth" for the fewest layers of T gates, or "toffoli-count" for a circuit
            of Clifford and CCZ gates.
        strategy: "merge" only merges rotations. "tohpe" and then "fasttodd" add those algorithms,
            and "auto" adds non-linear phase folding and starts from fewer Toffoli gates.
            "ctc" is He, Guan and Ding's mapping of NCV circuits.
        temporary_ands: With `ancillas`, let a Toffoli cost four T gates and a measurement. Toffolis whose
            controls hold the same values cost that together.
        initially_zero: The qubits that start in |0>: a list, True for all, or "header" for those that
            a `.qc` or `.real` file declares. The result is right only for such inputs.
        effort: 0 is a quick pass, and 2 and 3 each do about eight times the work of the level below.
        seed: The same input, effort and seed give the same circuit, on any number of cores.
        time_limit: Seconds after which to stop searching, and write the best circuit so far.
        verify: Prove the result right before returning it.
        executor: Where to run the search's trials, if not on this process's cores. The result is the same.

    Raises:
        InputError: `source` or an option cannot be used.

    Examples:
        >>> import pyzx
        >>> circuit = pyzx.Circuit(5)
        >>> circuit.add_gate("CCZ", 0, 1, 2)
        >>> circuit.add_gate("CCZ", 0, 3, 4)
        >>> result = reduce_t_count(circuit)
        >>> result.t_count, result.verdict.status
        (11, 'equal')
    """
    check_choice("objective", objective, OBJECTIVES)
    check_choice("strategy", strategy, STRATEGIES)
    if strategy == "ctc" and (objective == "toffoli-count" or temporary_ands):
        raise InputError("The strategy 'ctc' writes T gates alone. Choose another for Toffolis or ANDs.")
    options = Options(strategy, objective, _cap(ancillas), Budget(effort, seed, time_limit, executor), verify)
    options = _with_ands(options) if temporary_ands else options
    program, reading = read(as_program_or_graph(source), verify=verify)
    reduced, proof = _reduce(program, options, checked_zeros(initially_zero, program))
    verdict = chained([reading, proof], n_gates_of(program, reduced)).verdict if verify else UNCHECKED
    n_ancillas = reduced.n_qubits - program.n_qubits
    return Reduced(reduced, verdict, n_ancillas, metrics_of(program), objective == "toffoli-count")


def reduce_for_routing(program: Program, budget: Budget, *, verify: bool) -> tuple[Program, Proof]:
    """Lower the T-count without ancillas, and leave the CNOTs to the router."""
    return _reduce(program, Options("auto", "t-count", 0, budget, verify, saves_cnots=False))


def _reduce(program: Program, options: Options, zeros: Sequence[int] = ()) -> tuple[Program, Proof]:
    """Return the reduced program, with registers for any new qubits and bits, and its proof."""
    reducer = Reducer(program, options, zeros)
    steps = reducer.reduced(_fused(program.steps, program.n_qubits))
    n_qubits, qubit_registers = program.n_qubits + reducer.n_ancillas, program.qubit_registers
    if qubit_registers and reducer.n_ancillas:
        qubit_registers += (Register(next(_fresh_names("ancilla", program)), reducer.n_ancillas),)
    # A register for each outcome, since OpenQASM 2 and PyZX can test only whole registers.
    outcomes = (
        Register(name, 1) for name in islice(_fresh_names("gadget", program), reducer.n_bits - program.n_bits)
    )
    registers = *program.bit_registers, *outcomes
    reduced = Program(n_qubits, _fused(steps, n_qubits), registers, qubit_registers, program.names)
    return reduced, chained(reducer.proofs, n_gates_of(program, reduced))


def _with_ands(options: Options) -> Options:
    if not options.most_ancillas or options.objective != "t-count":
        raise InputError(
            "Temporary ANDs save T gates by way of ancillas. Allow some, with the objective 't-count'."
        )
    return options._replace(temporary_ands=True)


def _cap(ancillas: object) -> float:
    if isinstance(ancillas, bool | np.bool_):
        return math.inf if ancillas else 0
    if not isinstance(ancillas, int | np.integer) or ancillas < 0:
        raise InputError(
            f"ancillas={ancillas!r} cannot be used. Give True, False, or the most that may be added."
        )
    return int(ancillas)


def _fused(steps: Sequence[Step], n_qubits: int) -> tuple[Step, ...]:
    """Join the gate lists that stand together, and make each as wide as the program."""
    fused: list[Step] = []
    for are_gates, run in groupby(steps, lambda step: isinstance(step, GateList)):
        if are_gates:
            fused.append(
                concatenate([GateList.empty(n_qubits), *(s for s in run if isinstance(s, GateList))])
            )
            continue
        for step in run:
            if isinstance(step, Conditional):
                step = replace(
                    step, body=_fused(step.body, n_qubits), otherwise=_fused(step.otherwise, n_qubits)
                )
            fused.append(step)
    return tuple(fused)


def _fresh_names(stem: str, program: Program) -> Iterator[str]:
    taken = {name for name, _ in program.bit_registers + program.qubit_registers}
    return (name for index in count() if (name := f"{stem}{index}") not in taken)
