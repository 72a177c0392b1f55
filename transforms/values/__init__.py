"""From text to values: times, durations, numbers and names."""
