"""From a file's bytes to clean rows and rejects."""
