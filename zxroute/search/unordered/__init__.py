"""A Pauli-network search for rotations that may come in any order, as the terms of a Hamiltonian may."""
