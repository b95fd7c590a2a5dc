"""The bond arithmetic: no cells, files, clock or network."""
