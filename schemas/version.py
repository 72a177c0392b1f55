"""The product's version, which every evaluation records."""

VERSION = "0.1.0"
