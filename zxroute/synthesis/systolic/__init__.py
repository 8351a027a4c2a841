"""Systolic arrays for long runs of commuting blocks on three qubits, such as the CCZs of a multiplier."""
