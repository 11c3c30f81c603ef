"""Bounds that rule out most hubs and links before the tree is built."""
