"""A batch in chunks: on this process, on workers or on an executor, with a progress bar."""
