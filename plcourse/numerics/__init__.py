"""Arrays, batches of samples, seeded replicates, and the numbers that several methods share."""
