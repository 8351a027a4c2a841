"""Parity matrices and CNOT circuits: Gauss-Jordan elimination along the edges of a device."""
