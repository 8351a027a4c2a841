"""Compiling many files: results written one by one, a summary, and resuming."""
