"""A program's folder and its program file."""
