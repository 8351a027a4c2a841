"""Extraction in which a named elimination makes the row additions at the frontier, on the device."""
