"""Running one stream through several rules."""

__all__: list[str] = []
