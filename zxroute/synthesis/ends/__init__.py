"""Short Clifford circuits for the two ends of a circuit, where only a part of the operator matters."""
