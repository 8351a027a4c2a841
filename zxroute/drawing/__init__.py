"""Pictures of devices and results."""
