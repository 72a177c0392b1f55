"""Running a study: its measured inputs, its sweep, and one module for each kind."""
