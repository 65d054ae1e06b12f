"""Questions put to the log: trends, what-if, and the trades' tools. Each answers with `Findings`."""
