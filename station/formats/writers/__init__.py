"""A writer for each format. Each takes its samples one at a time and holds few in memory."""
