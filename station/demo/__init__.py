"""Generated specimens and history, and the only place that starts a simulator."""
