"""Teaching PyZX's own functions to take a device. A call without one goes to the original, untouched."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial, wraps
from importlib import import_module
from itertools import compress, count
from typing import Any, TypeAlias

from pyzx.linalg import CNOTMaker, Mat2
from pyzx.routing.phase_poly import PhasePoly

from zxroute.device.resolve import Arch
from zxroute.errors import InputError
from zxroute.synthesis.linear.gauss import gauss
from zxroute.synthesis.linear.strategies import check_strategy
from zxroute.synthesis.phase.polynomial import PhasePolynomial
from zxroute.synthesis.phase.synthesis import synthesize_phase_polynomial

_Function: TypeAlias = Callable[..., Any]

# PyZX binds these functions by name in several modules.
_EXTRACT_HOMES = ("pyzx", "pyzx.extract", "pyzx.local_search.scores", "pyzx.local_search.genetic")
_GAUSS_HOMES = ("pyzx.routing", "pyzx.routing.cnot_mapper", "pyzx.routing.phase_poly")
_PHASE_HOMES = ("pyzx.routing", "pyzx.routing.phase_poly")

_PYZX_EXTRACT_OPTIONS = {"g", "optimize_czs", "optimize_cnots", "up_to_perm", "quiet"}
_PHASE_OPTIONS = ("strategy", "effort", "seed", "time_limit", "verify")

_originals: dict[tuple[Any, str], _Function] = {}  # by owner and name; empty while nothing is patched


class Installation:
    """What `install` returns. Leaving it as a context puts PyZX back as it was before that call."""

    def __init__(self, *, is_first: bool) -> None:
        self._is_first = is_first

    def uninstall(self) -> None:
        """Give PyZX its own functions back, however often `install` was called."""
        while _originals:
            (owner, name), original = _originals.popitem()
            setattr(owner, name, original)

    def __enter__(self) -> Installation:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._is_first:
            self.uninstall()


def install() -> Installation:
    """Let PyZX's functions take `arch=` and `strategy=`, until the result's `uninstall()` is called.

    The functions are `pyzx.extract_circuit`, `Mat2.gauss` and `Mat2.to_cnots`; and `pyzx.routing.gauss`
    takes a strategy's name as its mode, and `pyzx.routing.route_phase_poly` as its method. A name bound
    earlier by `from pyzx import ...` keeps the original.

    Examples:
        >>> with install():
        ...     Mat2([[1, 1], [0, 1]]).to_cnots(arch="line:2")
        [CNOT(0,1)]
    """
    if _originals:
        return Installation(is_first=False)
    patches: list[tuple[Any, str, _Function]] = [
        *((import_module(home), "extract_circuit", _extract_drop_in) for home in _EXTRACT_HOMES),
        *((import_module(home), "gauss", _mode_drop_in) for home in _GAUSS_HOMES),
        *((import_module(home), "route_phase_poly", _phase_drop_in) for home in _PHASE_HOMES),
        (Mat2, "gauss", partial(_method_drop_in, _gauss_on_device)),
        (Mat2, "to_cnots", partial(_method_drop_in, _cnots_on_device)),
    ]
    for owner, name, drop_in in patches:
        original = _originals[owner, name] = getattr(owner, name)
        setattr(owner, name, wraps(original)(drop_in(original)))
    return Installation(is_first=True)


def _extract_drop_in(original: _Function) -> _Function:
    def extract_circuit(*args: Any, **options: Any) -> Any:
        if options.keys() <= _PYZX_EXTRACT_OPTIONS:
            return original(*args, **options)
        return import_module("zxroute.routing.extraction").extract_circuit(*args, **options)

    return extract_circuit


def _method_drop_in(on_device: _Function, original: _Function) -> _Function:
    def method(*args: Any, arch: Arch | None = None, **options: Any) -> Any:
        if arch is not None:
            return on_device(*args, arch=arch, **options)
        if "strategy" in options:
            raise InputError("A strategy needs a device. Pass arch= as well, such as arch='complete:8'.")
        return original(*args, **options)

    return method


def _mode_drop_in(original: _Function) -> _Function:
    def routing_gauss(mode: Any, *args: Any, **options: Any) -> Any:
        # PyZX's own modes are members of an enumeration, and never strings.
        return (_gauss_by_mode if isinstance(mode, str) else original)(mode, *args, **options)

    return routing_gauss


def _phase_drop_in(original: _Function) -> _Function:
    def route_phase_poly(circuit: Any, architecture: Any, *args: Any, **options: Any) -> Any:
        method = args[0] if args else options.get("method")
        if not isinstance(method, str) and "strategy" not in options:
            return original(circuit, architecture, *args, **options)
        options.pop("method", None)
        if args[1:] or options.keys() - _PHASE_OPTIONS:
            raise InputError(f"With a zxroute strategy, the only options are {', '.join(_PHASE_OPTIONS)}.")
        if isinstance(circuit, PhasePoly):
            terms = {tuple(compress(count(), parity)): phase for parity, phase in circuit.zphases.items()}
            circuit = PhasePolynomial(terms, [list(parity) for parity in circuit.out_par])
        return synthesize_phase_polynomial(circuit, architecture, **{"strategy": method, **options}).circuit

    return route_phase_poly


def _gauss_on_device(
    matrix: Mat2,
    full_reduce: bool = False,
    x: Any = None,
    y: Any = None,
    blocksize: int = 6,
    pivot_cols: list[int] | None = None,
    *,
    arch: Arch,
    strategy: str = "auto",
) -> int:
    """`Mat2.gauss`. Its `blocksize` tunes an algorithm that is not used here."""
    rank = gauss(matrix, arch, strategy=strategy, full_reduce=full_reduce, x=x, y=y)
    if pivot_cols is not None:
        pivot_cols += [list(row).index(1) for row in matrix.data[:rank]]
    return rank


def _cnots_on_device(
    matrix: Mat2,
    optimize: bool = False,
    use_log_blocksize: bool = False,
    *,
    arch: Arch,
    strategy: str = "auto",
) -> list[Any]:
    """`Mat2.to_cnots`. As there, the gates compute the transpose, and a matrix of any rank is taken."""
    maker = CNOTMaker()
    gauss(matrix.copy(), arch, strategy=strategy, full_reduce=True, x=maker)
    return maker.cnots


def _gauss_by_mode(
    strategy: str,
    matrix: Mat2,
    architecture: Arch | None = None,
    permutation: list[int] | None = None,
    try_transpose: bool = False,
    **options: Any,
) -> int:
    """`pyzx.routing.gauss`. As in its Steiner mode, the default device has every edge."""
    check_strategy(strategy)
    if try_transpose:
        raise InputError("try_transpose works only with PyZX's own modes. The mode 'auto' tries it unasked.")
    reduced = matrix.copy()
    if permutation is not None:
        if not sorted(permutation) == list(range(matrix.rows())) == list(range(matrix.cols())):
            raise InputError(f"{permutation} does not fit the matrix. List each row of a square one once.")
        reduced.permute_rows(permutation)
        reduced.permute_cols(permutation)
    arch = f"complete:{max(matrix.rows(), 1)}" if architecture is None else architecture
    rank = _gauss_on_device(reduced, arch=arch, strategy=strategy, **options)
    matrix.data[:] = reduced.data
    return rank
