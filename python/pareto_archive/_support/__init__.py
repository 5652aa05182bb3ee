"""What every other part uses: types, warnings, and optional dependencies."""
