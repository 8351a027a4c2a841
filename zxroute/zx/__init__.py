"""ZX diagrams: checking them, and extracting gates at a frontier."""
