"""From lines, rank and pattern to traced programs, which are cached."""
