"""The functions on points and tables. Each reads its arguments, and calls the core."""
