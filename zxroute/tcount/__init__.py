"""Fewer T gates, and fewer layers of them.

A *table* stands for T gates on parities of commuting axes. Each parity is called a column, as in the
papers, and is stored as one packed row. Tables with one signature differ only by a Clifford.
"""
