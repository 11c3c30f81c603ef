"""Instance formats, one module each."""
