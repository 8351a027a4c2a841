"""Devices: coupling graphs in their own numbering, and the graph algorithms that run on them."""
