"""What things are: fields, views, the files that users write, and errors."""
