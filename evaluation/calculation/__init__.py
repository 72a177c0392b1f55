"""Working out the results: the warehouse's graph, and the steps of it that need Python."""
