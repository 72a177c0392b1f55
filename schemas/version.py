"""The product's version, which every evaluation records."""

VERSION = "0.2.0"
