"""Exact hypervolume."""

__all__: list[str] = []
