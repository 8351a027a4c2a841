"""Circuits whose rotations each act on at most two qubits, on regular networks of CNOTs."""
