"""Study files, what a test observed for them, and their results."""
