"""The front-layer search: a beam search for swaps, over blocks of two qubits, that also counts depth."""
