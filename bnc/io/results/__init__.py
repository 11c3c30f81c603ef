"""What is written out, and solutions read back."""
