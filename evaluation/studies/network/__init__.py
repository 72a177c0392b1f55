"""The `network` study: the throughput of missions among stations."""
