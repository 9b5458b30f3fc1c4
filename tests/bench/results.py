"""Collects the benchmark's figures, and prints them as a table and draws them."""

import itertools
import math
import re
import statistics
from typing import NamedTuple


class Row(NamedTuple):
    work: str
    ours: list  # of each round, in `unit`
    theirs: list
    unit: str
    at_least: float = 0  # a target for theirs / ours,
    at_most: float = 0  # or for ours / theirs

    def ratio(self, ours, theirs):
        return ours / theirs if self.at_most else theirs / ours

    @property
    def ratios(self):
        """Of each round, or against a limit."""
        return [self.ratio(*pair) for pair in zip(self.ours, itertools.cycle(self.theirs))]

    @property
    def median(self):
        return statistics.median(self.ratios)

    @property
    def is_met(self):
        return self.median <= self.at_most if self.at_most else self.median >= self.at_least

    def line(self):
        target = f"≤ {self.at_most:g}" if self.at_most else f"≥ {self.at_least:g}" if self.at_least else ""
        figures = [f"{figure(statistics.median(rounds))} {self.unit}" for rounds in (self.ours, self.theirs)]
        verdict = target and f"{target} {'met' if self.is_met else '**missed**'}"
        spread = f"{figure(min(self.ratios))}–{figure(max(self.ratios))}" if len(self.ratios) > 1 else ""
        return "| " + " | ".join([self.work, *figures, figure(self.median), spread, verdict]) + " |"


def figure(number):
    return f"{number:.0f}" if number >= 100 else f"{number:.3g}"


class Results:
    def __init__(self):
        self.rows = []
        print("| Work | hfilefs | The other | Ratio | Spread | Target |\n|---|--:|--:|--:|--:|---|")

    @staticmethod
    def heading(title):
        print(f"| **{title}** | | | | | |", flush=True)

    def add(self, *figures, **target):
        self.rows.append(Row(*figures, **target))
        print(self.rows[-1].line(), flush=True)

    def chart(self):
        """The speed-ups over HBase, on a scale of powers of two."""
        rows = [row for row in self.rows if re.fullmatch("(Scan|Get|Write), (?!all).*", row.work)]
        left, step, bottom = 150, 18, 40 + 18 * len(rows)

        def x(ratio):
            return round(left + 190 * min(max(math.log2(ratio), 0), 3.3))

        parts = [f'<rect width="820" height="{bottom + 30}" fill="white"/>']
        parts.append(
            f'<text x="{left}" y="18">Times as fast as HBase 2.6.4, one core each. The tick is the target.</text>'
        )
        for ratio in (1, 2, 4, 8):
            parts.append(f'<path d="M{x(ratio)} 30V{bottom}" stroke="#ddd"/>')
            parts.append(f'<text x="{x(ratio)}" y="{bottom + 16}" text-anchor="middle">{ratio}×</text>')
        for number, row in enumerate(rows):
            y, colour = 36 + step * number, "#4477aa" if row.is_met else "#ee7733"
            parts.append(f'<text x="{left - 8}" y="{y + 11}" text-anchor="end">{row.work}</text>')
            parts.append(f'<rect x="{left}" y="{y}" width="{x(row.median) - left}" height="13" fill="{colour}"/>')
            parts.append(f'<path d="M{x(row.at_least)} {y - 1}v15" stroke="black" stroke-width="2"/>')
            parts.append(f'<text x="{max(x(row.median), x(row.at_least)) + 6}" y="{y + 11}">{row.median:.1f}</text>')
        size = f'width="820" height="{bottom + 30}" font-family="sans-serif" font-size="12"'
        return "\n".join([f'<svg xmlns="http://www.w3.org/2000/svg" {size}>', *parts, "</svg>\n"])
