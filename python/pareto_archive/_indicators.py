"""Distances from a set of points to a front."""

__all__: list[str] = []
