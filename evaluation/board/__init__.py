"""The review board's work: freezes, the agenda, rulings and signatures."""
