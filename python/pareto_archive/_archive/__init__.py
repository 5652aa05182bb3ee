"""The archive, and the values that it reports."""

from pareto_archive._archive.archive import _UNBOUNDED, Archive, Grid, Member, RuleLike

__all__ = ["_UNBOUNDED", "Archive", "Grid", "Member", "RuleLike"]
