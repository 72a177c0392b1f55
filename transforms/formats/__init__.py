"""From bytes to cells: delimited text, workbooks, JSON, Parquet, and their encodings."""
