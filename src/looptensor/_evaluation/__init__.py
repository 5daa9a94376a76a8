"""Running the formulae over batches: plans, rescue, chunks and workers."""
