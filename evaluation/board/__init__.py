"""The review board's work: rulings, sign-off, and tracing each figure to its records."""
