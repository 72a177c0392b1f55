"""The public SQL views: every column's name, type and meaning."""
