"""Conversion to and from the circuits of other libraries."""
