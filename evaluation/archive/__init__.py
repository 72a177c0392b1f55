"""The lasting record: files' original bytes, and the journal."""
