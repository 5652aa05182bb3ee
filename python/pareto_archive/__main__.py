"""`python -m pareto_archive`."""

from pareto_archive._cli import main

if __name__ == "__main__":
    raise SystemExit(main())
