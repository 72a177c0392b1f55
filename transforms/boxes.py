"""A cell as it stands on the page, with the rows and columns that it is merged over."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Box:
    """Rows count from 1, as an editor shows them, and columns from 0. Both last ones are included."""

    row: int
    column: int
    last_row: int
    last_column: int
    text: str

    def shares_rows(self, other: "Box") -> bool:
        return self.row <= other.last_row and other.row <= self.last_row

    def shares_columns(self, other: "Box") -> bool:
        return self.column <= other.last_column and other.column <= self.last_column
