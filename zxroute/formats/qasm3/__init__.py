"""The meaning of an OpenQASM 3 syntax tree, as the language's specification gives it.

Qiskit's importer departs from that without a word: it binds a gate's angles in alphabetical order,
drops the phase of `U`, and divides a loop's counter as a float.
"""
