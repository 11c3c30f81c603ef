"""Seeded instances: cities in clusters, with gravity flows."""

import numpy as np

from bnc.data.dataset import Dataset
from bnc.data.failure import seeded
from bnc.data.geography import euclidean_distances
from bnc.data.validation import require_node_count, require_whole

_SIDE = 1000.0
_TOTAL_FLOW = 1000.0
_SYLLABLES = [consonant + vowel for consonant in "bdfklmnprstv" for vowel in "aeiou"]
_ENDINGS = ["by", "ford", "ham", "mouth", "port", "stead", "ton", "wick"]


def generate_dataset(nodes: int, seed: int = 0, clusters: int | None = None) -> Dataset:
    """Made-up towns on a square of side 1000. Hubs cost more in the larger ones."""
    require_whole(seed, "--seed", 0)
    require_node_count(nodes, "--nodes")
    if clusters is not None:
        require_whole(clusters, "--clusters", 1)
    random = seeded(seed)
    centres = random.uniform(0.1, 0.9, (min(clusters or round(nodes**0.5) + 1, nodes), 2))
    spread = 0.2 / len(centres) ** 0.5
    coordinates = _SIDE * (centres[np.arange(nodes) % len(centres)] + random.normal(0, spread, (nodes, 2)))
    coordinates = np.round(coordinates - coordinates.min(axis=0), 2)
    distance = euclidean_distances(coordinates)

    population = random.lognormal(0, 0.8, nodes)
    flow = np.outer(population, population) / (1 + 4 * distance / _SIDE) * random.uniform(0.8, 1.2, distance.shape)
    if nodes > 1:
        np.fill_diagonal(flow, 0)
    flow = np.round(flow * _TOTAL_FLOW / flow.sum(), 6)
    hub_cost = 0.06 * (flow * distance).sum() * population**0.2 * random.uniform(0.85, 1.15, nodes)

    codes = random.permutation(len(_SYLLABLES) ** 2 * len(_ENDINGS))[:nodes]
    parts = np.unravel_index(codes, (len(_SYLLABLES), len(_SYLLABLES), len(_ENDINGS)))
    names = tuple((_SYLLABLES[a] + _SYLLABLES[b] + _ENDINGS[c]).title() for a, b, c in zip(*parts, strict=True))
    return Dataset(
        name=f"towns{nodes}",
        names=names,
        coordinates=coordinates,
        distance=distance,
        flow=flow,
        values={"hub_cost": np.round(hub_cost, 2)},
    )
