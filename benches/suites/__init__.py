"""A module for each suite that `run.py` can run. No suite imports another."""
