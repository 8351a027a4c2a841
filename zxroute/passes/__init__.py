"""Rewrites of a circuit that need no search."""
