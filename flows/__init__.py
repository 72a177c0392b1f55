"""The sequence of steps in a run, and its Prefect flows and deployments."""
