"""From cells to rows: sheets, headers and bodies."""
