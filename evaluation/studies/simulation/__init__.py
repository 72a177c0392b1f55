"""The `simulation` study: a block diagram, simulated with its crews and spares."""
