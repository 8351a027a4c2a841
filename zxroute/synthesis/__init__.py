"""Circuits on a device for matrices, phase polynomials, diagrams, states and unitaries."""
