"""Public names: reader."""

__all__: list[str] = []
