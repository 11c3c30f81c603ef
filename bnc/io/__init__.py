"""Instance and solution files, one module per format."""
