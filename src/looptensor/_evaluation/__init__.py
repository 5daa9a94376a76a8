"""Running plans over events: the fast path, the judging of the error, and the ladder."""
