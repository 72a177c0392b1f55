"""The names of the files that users write in a program's folder."""

PROGRAM_FILE = "program.toml"
RULINGS_FILE = "rulings.csv"
AGENDA_FILE = "agenda.xlsx"
