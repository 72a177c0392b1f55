"""The workbench: the API as four screens in a browser. It keeps nothing but the files of the program."""
