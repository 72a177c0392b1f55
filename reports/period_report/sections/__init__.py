"""The parts of a report, each built from the results of one evaluation."""
