"""What an exact call says once it has run for ten seconds."""

from pareto_archive._support.warnings import warn

SECONDS = 10
_ADVICE = {
    "volume": "estimate_hypervolume gives a volume and its error in a fraction of the time",
    "selection": "select(..., estimate=True) chooses nearly as well in a fraction of the time",
    "offers": "EstimatedHypervolume keeps nearly as much volume in a fraction of the time",
}


def give_notice(work: str) -> None:
    """Warn that a kind of exact work is slow, and name its estimate."""
    warn(
        f"slow {work}",
        f"this exact call has run for ten seconds, and may take very long; {_ADVICE[work]}",
    )
