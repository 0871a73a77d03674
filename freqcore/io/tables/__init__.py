"""General tables: separators, headings, numbers, dates and columns."""
