"""Importing a file: pick it, see what was understood, confirm."""
