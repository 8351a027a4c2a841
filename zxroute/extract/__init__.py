"""Extracting circuits from ZX diagrams onto a device."""
