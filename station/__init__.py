"""Tristim, a colour quality-control station."""

__version__ = "1.0.0"
