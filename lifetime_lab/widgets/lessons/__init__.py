"""One module of explorers for each notebook. Its `__all__` lists them for the gallery."""
