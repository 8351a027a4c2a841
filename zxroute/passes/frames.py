"""The frame of a Clifford circuit in Python's integers, for passes that decide gate by gate."""

from typing import TypeAlias

from zxroute.circuit.gates import GateList, Kind

Pauli: TypeAlias = tuple[int, int, int]  # x, z and power: the operator i^power · X^x · Z^z


def times(first: Pauli, second: Pauli, power: int = 0) -> Pauli:
    """Return i^power times the product."""
    crossings = (first[1] & second[0]).bit_count()
    return first[0] ^ second[0], first[1] ^ second[1], (first[2] + second[2] + 2 * crossings + power) & 3


def anticommute(first: Pauli, second: Pauli) -> bool:
    return bool(((first[0] & second[1]) ^ (first[1] & second[0])).bit_count() & 1)


class Frame:
    """What X and Z on each qubit are, after the gates so far, in terms of the inputs."""

    def __init__(self, n_qubits: int) -> None:
        self.x: list[Pauli] = [(1 << qubit, 0, 0) for qubit in range(n_qubits)]
        self.z: list[Pauli] = [(0, 1 << qubit, 0) for qubit in range(n_qubits)]

    def axis(self, kind: int, qubit: int) -> Pauli:
        """Return that of a rotation."""
        x, z = self.x[qubit], self.z[qubit]
        return z if kind == Kind.RZ else x if kind == Kind.RX else times(x, z, 1)

    def axes(self, kind: int, control: int, target: int) -> tuple[Pauli, Pauli]:
        """Return the two Paulis of a CX or CZ. It gives a sign where both are -1."""
        return self.z[control], (self.x if kind == Kind.CX else self.z)[target]

    def pulled_back(self, pauli: Pauli) -> Pauli:
        found = 0, 0, pauli[2]
        for bits, rows in ((pauli[0], self.x), (pauli[1], self.z)):
            while bits:
                found, bits = times(found, rows[(bits & -bits).bit_length() - 1]), bits & (bits - 1)
        return found

    def run(self, cliffords: GateList) -> "Frame":
        for row in cliffords.rows.tolist():
            self.apply(*row)
        return self

    def apply(self, kind: int, control: int, target: int) -> None:
        x, z, one = self.x, self.z, (0, 0, 0)
        if kind == Kind.CX:
            x[control], z[target] = times(x[control], x[target]), times(z[target], z[control])
        elif kind == Kind.CZ:
            x[control], x[target] = times(x[control], z[target]), times(x[target], z[control])
        elif kind == Kind.H:
            x[target], z[target] = z[target], x[target]
        elif kind in (Kind.S, Kind.SDG):
            x[target] = times(x[target], z[target], 3 if kind == Kind.S else 1)
        elif kind in (Kind.SX, Kind.SXDG):
            z[target] = times(z[target], x[target], 3 if kind == Kind.SX else 1)
        else:
            x[target] = times(x[target], one, 2 * (kind != Kind.X))
            z[target] = times(z[target], one, 2 * (kind != Kind.Z))
