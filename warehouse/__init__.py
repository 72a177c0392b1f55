"""All DuckDB: the store, scoring, time accounting and the public views."""
