"""Compiling and caching kernels, threads, budgets, progress and text files."""
