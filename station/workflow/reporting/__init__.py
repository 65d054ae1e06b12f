"""The figures that reports print."""
