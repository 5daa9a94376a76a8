"""Recording arithmetic as a straight-line program, for the runner in src/native."""
