"""Finding good networks. Nothing here proves anything."""
