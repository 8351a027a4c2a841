"""TOHPE and FastTODD: moves that shorten a table of parities."""
