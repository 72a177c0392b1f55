"""What joins reading, the store and the models into an evaluation."""
