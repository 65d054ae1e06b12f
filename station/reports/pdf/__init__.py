"""Reports as PDF. Text is placed line by line, so it is never read as markup and any length breaks."""
