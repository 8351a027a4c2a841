"""Cubic forms: writing them with few CCZ terms."""
