"""Fleet attrition and sizing: an absorbing Markov chain on the aircraft that are up, failed or destroyed."""
