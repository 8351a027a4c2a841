"""Phase polynomials: circuits of CNOT, X and rotations about Z, and their synthesis on a device."""
