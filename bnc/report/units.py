"""Figures as people say them: rounded, and with the words for their units where a plan has those."""

import math

from bnc.data.instance import Instance
from bnc.report.words import amount

_SIGNS = "€$£¥₺₹"


class Units:
    """Outside a plan, figures stay bare and keep their decimals."""

    def __init__(self, instance: Instance) -> None:
        self._is_plan = instance.units is not None
        words = instance.units or {}
        self.money_word = words.get("money", "")
        self.period_word = words.get("period", "")
        self.flow_word = words.get("flow_unit", "")
        self.distance_word = words.get("distance_unit", "")

    def price(self, value: float | None, down: bool = False) -> str:
        """Money without a word: whole from a thousand on. A bound is rounded `down`, so that it stays true."""
        if value is None or not math.isfinite(value) or not self._is_plan:
            return amount(value)
        if 1000 <= abs(value) < 1e15 or not value:
            return f"{math.floor(value) if down else value:,.0f}"
        return amount(math.floor(100 * value + 1e-9) / 100 if down and value >= 1 else value)

    def count(self, value: float | None) -> str:
        """Flow or distance without a word: whole from a hundred on, and to three digits below that."""
        if value is None or not math.isfinite(value) or not self._is_plan:
            return amount(value)
        return f"{value:,.0f}" if 99.95 <= abs(value) < 1e15 else f"{value:.3g}"

    def with_money(self, figure: str) -> str:
        """A sign stands before it, and a word behind."""
        word = self.money_word
        if figure == "-" or not word:
            return figure
        return word + figure if word in _SIGNS else f"{figure} {word}"

    def money(self, value: float | None) -> str:
        """An amount that is paid once, or for one thing."""
        return self.with_money(self.price(value))

    def cost(self, value: float | None, down: bool = False) -> str:
        """An amount that is paid in each period."""
        figure = self.price(value, down)
        return figure if figure == "-" else self.with_money(figure) + self.each_period

    def flow(self, value: float) -> str:
        """In each period."""
        return f"{self.count(value)} {self.flow_word}".rstrip() + self.each_period

    def distance(self, value: float) -> str:
        """With its word."""
        return f"{self.count(value)} {self.distance_word}".rstrip()

    def periods(self, count: float) -> str:
        """Rounded up, so that a claim such as a payback stays true."""
        figure = f"{math.ceil(10 * count - 1e-9) / 10:g}" if count < 10 else f"{math.ceil(count - 1e-9):,}"
        return f"1 {self.period_word or 'period'}" if figure == "1" else f"{figure} {self.periods_word}"

    @property
    def periods_word(self) -> str:
        """Such as "days"."""
        return (self.period_word or "period").removesuffix("s") + "s"

    @property
    def each_period(self) -> str:
        """Such as " per day", or nothing."""
        return f" per {self.period_word}" if self.period_word else ""

    @property
    def cost_unit(self) -> str:
        """Such as "EUR per day", as far as that is known."""
        return (self.money_word + self.each_period).strip()

    @property
    def flow_unit(self) -> str:
        """Such as "parcels per day"."""
        return (self.flow_word + self.each_period).strip()


def titled(title: str, unit: str) -> str:
    """A heading, with its unit if that is known."""
    return f"{title} ({unit})" if unit else title
