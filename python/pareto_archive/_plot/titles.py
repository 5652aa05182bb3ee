"""The title of a picture."""


def title(
    n_kept: int, n_rows: int, source: str | None = None, n_groups: int = 1, n_infeasible: int = 0
) -> str:
    """What was kept out of what. `n_infeasible` counts the kept rows that are not feasible.

    >>> title(684, 3000, "results.csv")
    '684 best trade-offs of 3,000 rows in results.csv'
    >>> title(2, 9, n_groups=2, n_infeasible=1)
    '2 best trade-offs of 9 rows, in 2 groups (1 infeasible)'
    """
    few = {0: "No trade-offs among", 1: "The best of"}
    kept = few.get(n_kept, f"{n_kept:,} best trade-offs of")
    return (
        f"{kept} {n_rows:,} row{'s' * (n_rows != 1)}"
        + f" in {source}" * bool(source)
        + f", in {n_groups:,} groups" * (n_groups > 1)
        + f" ({n_infeasible:,} infeasible)" * (n_infeasible > 0)
    )
