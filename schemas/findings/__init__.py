"""The catalogue of findings, rejects and provisional reasons. The TOML files here are its entries."""
