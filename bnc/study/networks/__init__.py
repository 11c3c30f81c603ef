"""One network with its routes, as tables, a graph or GeoJSON."""
