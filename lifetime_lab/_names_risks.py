"""Public names: risks."""

__all__: list[str] = []
