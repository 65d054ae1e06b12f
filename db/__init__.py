"""Records in SQLite or PostgreSQL. Rows are only added, and each is a link of its station's chain."""
