"""The steps that guess a mapping from a survey. `columns.guess_mapping` lists them."""
