"""The paper form: one record on each sheet, its labels found wherever they stand."""
