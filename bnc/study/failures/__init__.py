"""Simulating how a network fares when links and hubs fail."""
