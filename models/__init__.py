"""Mathematics: numbers in, frozen results out, no I/O."""
