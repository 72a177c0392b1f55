"""Taking new files in, and loading them into a draft of the store."""
