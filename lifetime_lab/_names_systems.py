"""Public names: systems."""

__all__: list[str] = []
