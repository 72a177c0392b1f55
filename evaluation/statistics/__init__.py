"""The statistics of a run, worked out by the models and kept in the store."""
