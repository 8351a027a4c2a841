"""Circuits as zxroute holds them, and conversion to and from PyZX and Qiskit."""
