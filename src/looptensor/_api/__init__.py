"""The entry points. Each checks its arguments, calls the evaluation and wraps the result."""
