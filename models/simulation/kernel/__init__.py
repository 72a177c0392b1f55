"""The compiled event loop. It allocates nothing and holds no lock, so threads run it side by side."""
