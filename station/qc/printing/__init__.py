"""Figures of the pressroom: density, tone, paper and control strips."""
