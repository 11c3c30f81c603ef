"""From bytes to cells: encodings, delimiters, workbooks, numbers, headers and labels."""
