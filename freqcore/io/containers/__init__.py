"""What holds a table: encodings, workbooks and several files."""
