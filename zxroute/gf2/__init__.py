"""Linear algebra over GF(2), bit-packed, and the random numbers that kernels use."""
