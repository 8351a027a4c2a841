"""The beam searches: one engine that shrinks Paulis gate by gate, and the three ways of driving it."""
