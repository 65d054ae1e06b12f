"""Pieces compared with each other: ordering rolls, finding classes, picking sets."""
