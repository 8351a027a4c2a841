"""Paths and sources: accepting any input, and saving any result."""
