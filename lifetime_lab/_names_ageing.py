"""Public names: ageing."""

__all__: list[str] = []
