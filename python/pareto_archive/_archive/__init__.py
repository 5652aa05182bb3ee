"""The archive, and the values that it reports."""

from pareto_archive._archive.archive import _UNBOUNDED, Archive
from pareto_archive._archive.reports import Grid, Member
from pareto_archive._rules import RuleLike

__all__ = ["_UNBOUNDED", "Archive", "Grid", "Member", "RuleLike"]
