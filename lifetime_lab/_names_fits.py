"""Public names: fits."""

__all__: list[str] = []
