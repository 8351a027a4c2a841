"""The names that each version of OpenQASM reserves."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


INCLUDE = {2: "qelib1.inc", 3: "stdgates.inc"}

# The gates of those files, as first published.
STANDARD_NAMES = {
    2: _words("u3 u2 u1 cx id x y z h s sdg t tdg rx ry rz cz cy ch ccx crz cu1 cu3"),
    3: _words(
        "p x y z h s sdg t tdg sx rx ry rz cx cy cz cp crx cry crz ch swap ccx cswap cu "
        "phase cphase id u1 u2 u3"
    ),
}

_COMMON = "OPENQASM U CX include qreg creg gate measure reset barrier if pi sin cos tan exp sqrt "
KEYWORDS = {
    2: _words(_COMMON + "opaque ln"),
    3: _words(
        _COMMON + "angle array bit bool box break cal case complex const continue ctrl def default defcal "
        "defcalgrammar delay duration durationof else end euler extern false float for gphase im in input "
        "int inv let log mutable negctrl output pow pragma qubit readonly return stretch switch tau true "
        "uint void while π τ ℇ"
    ),
}
