"""Pictures as inline SVG. Their colours and dashes are classes of `templates/page.css`."""
