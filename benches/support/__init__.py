"""What the suites share: timing, streams of points, the peers, and writing into the docs."""
