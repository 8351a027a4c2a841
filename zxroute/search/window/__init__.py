"""The Pauli-network search on a few qubits, where all rows fit one word and a support fits one byte."""
