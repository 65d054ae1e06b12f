"""Figures of the dye house: strength, grey scales, whiteness and shade numbers."""
