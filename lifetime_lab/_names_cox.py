"""Public names: cox."""

__all__: list[str] = []
