"""Product formulas for the evolution under a sum of Paulis, on a device."""
