"""Pauli operators, Clifford frames, and circuits as rotations about Paulis."""
