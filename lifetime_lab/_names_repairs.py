"""Public names: repairs."""

__all__: list[str] = []
