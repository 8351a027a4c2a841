"""Reading and writing the files that hold circuits and diagrams."""
