"""Multiplexers, diagonals, states, isometries and unitaries (Yang et al., Phys. Rev. A 109, 012602).

Inside this package qubit q is bit q of an index, and every gate list keeps its global phase. A
method takes a connected device with one *wire* for each qubit, each joined to an earlier wire.
"""
