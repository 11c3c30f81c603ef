"""Long lists of shipments, read by their columns through pyarrow and summed by pair."""
