"""Public names: curves."""

__all__: list[str] = []
