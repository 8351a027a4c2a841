"""Putting whole circuits on a device: the strategies, the portfolio that chooses among them, and `route`."""
