"""Reading RevLib's `.real` format."""

from zxroute.circuit.builder import Builder
from zxroute.circuit.program import Program
from zxroute.errors import FormatError
from zxroute.formats import limits, netlist
from zxroute.formats.netlist import Line, Operation

_BY_NAME = {
    "t": netlist.NOT,
    "f": netlist.SWAP,
    "p": netlist.PERES,
    "pi": netlist.INVERSE_PERES,
    "v": netlist.V,
    "v+": netlist.VDG,
}
_GATES = {name + count: gate for name, gate in _BY_NAME.items() for count in ("", "#")}


def read_real(text: str) -> Program:
    """Read the unitary on all of the file's variables. Constants and garbage are not used."""
    wires: dict[str, int] = {}
    operations: list[Operation] = []
    marks: dict[str, Line] = {}
    n_gates = 0
    lines = netlist.lines_of(text)
    for line in lines:
        if line.name == ".variables":
            netlist.declare(wires, line.words, line)
        elif line.name == ".define":  # It gives a standard gate's cost in NCV gates.
            next((later for later in lines if later.name == ".enddefine"), None)
        elif line.name == ".module":
            raise line.error("Modules are not supported. Write their gates out where they are used.")
        elif line.name.startswith("."):
            marks[line.name] = line
        elif ".end" in marks:
            raise line.error("There is text after '.end'. Remove it, or start it with #.")
        elif not wires:
            raise line.error(
                "A gate comes before any wire is declared. Add a line such as '.variables a b c'."
            )
        else:
            operations.append(netlist.operation_of(line, wires, _GATES))
            n_gates += operations[-1].size(len(wires))
            limits.GATES.check(n_gates, line.number)
    _check_complete(marks, len(wires))
    out = Builder(len(wires))
    for operation in operations:
        operation.add_to(out, range(len(wires)))
    return Program.of(out.build())


def _check_complete(marks: dict[str, Line], n_wires: int) -> None:
    if not n_wires:
        raise FormatError("The file declares no wires. Add a line such as '.variables a b c'.")
    if ".numvars" in marks and marks[".numvars"].words != [str(n_wires)]:
        raise marks[".numvars"].error(f"'.numvars' is not the {n_wires} of '.variables'. Make them agree.")
    if ".begin" in marks and ".end" not in marks:
        raise marks[".begin"].error("This '.begin' has no '.end'. Add one, if the file is complete.")
