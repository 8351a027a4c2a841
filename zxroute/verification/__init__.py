"""Deciding whether two circuits are equal."""
