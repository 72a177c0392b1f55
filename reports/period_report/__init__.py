"""The report of one period: its contents, its sections, and when it is written."""
