"""From rows to validated records and rejects."""
