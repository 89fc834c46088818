"""What happens to an animal between and outside the periods in which it was seen.

The animal is here, away or dead. Each step of the chain is a list of edges between those states,
and each edge depends on one variable, so its derivatives are short to write. The forward and
backward sums then give the exact gradient and Hessian.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from estimators.recapture.design import Design
from estimators.recapture.histories import Flags, Floats
from estimators.recapture.model import Cell, Emigration, Parameter

HERE, AWAY, DEAD = range(3)
_States = dict[int, Floats]


class Logits:
    """Every probability p of the model at one theta, and q = 1 - p: cells by records."""

    def __init__(self, design: Design, theta: Floats) -> None:
        self.design = design
        self.value = np.clip(design.predictor.logits(theta, design.traits), -300, 300)
        odds = np.exp(self.value)
        self.q: Floats = 1 / (1 + odds)
        self.p: Floats = odds * self.q
        self.log_q: Floats = -np.log1p(odds)

    def slope(self, row: int) -> Floats:
        """The gradient of one cell's logit, for each record."""
        slope: Floats = self.design.predictor.basis[row].T @ self.design.traits
        return slope

    def weighted_slope(self, rows: slice | Sequence[int], weights: Floats) -> Floats:
        """The gradient of a weighted sum of several cells' logits, for each record."""
        basis = self.design.predictor.basis[rows]
        total: Floats = basis[:, 0].T @ weights  # the first trait is the constant 1
        for u in range(1, basis.shape[1]):
            total += basis[:, u].T @ (weights * self.design.traits[u])
        return total


class Unseen:
    """The log of the chance that an animal which is here goes unseen through a whole period."""

    def __init__(self, logits: Logits, period: range) -> None:
        self.logits = logits
        self.rows, occasions = logits.design.predictor.rows(Parameter.CAPTURE, period)
        self.sampled = logits.design.sampled[occasions]
        self.value: Floats = np.einsum("tn,tn->n", logits.log_q[self.rows], self.sampled)

    def slope(self) -> Floats:
        return self.logits.weighted_slope(self.rows, -self.logits.p[self.rows] * self.sampled)


@dataclass(frozen=True, eq=False)
class _Edge:
    """A transition's weight, with its first two derivatives by `variable` (a cell's row)."""

    source: int
    target: int
    weight: Floats | float
    variable: int | Unseen | None = None
    first: Floats | float = 0.0
    second: Floats | float = 0.0


class Chain:
    def __init__(self, design: Design, logits: Logits) -> None:
        self.design, self.logits = design, logits
        self.steps: list[list[_Edge]] = []
        self.forward: list[_States] = [{HERE: np.ones(len(design.counts))}]
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            for k, period in enumerate(design.schedule.periods):
                if k:
                    self._add_interval(k - 1)
                if k or len(period) > 1:
                    self._add(self._sighting(k, Unseen(logits, period)))
            self.probability: Floats = np.sum(list(self.forward[-1].values()), axis=0)
            self.log_probability: Floats = np.log(self.probability)

    def _add(self, edges: list[_Edge]) -> None:
        before = self.forward[-1]
        edges = [edge for edge in edges if edge.source in before]
        after: _States = {}
        for edge in edges:
            _accumulate(after, edge.target, before[edge.source] * edge.weight)
        self.steps.append(edges)
        self.forward.append(after)

    def _add_interval(self, k: int) -> None:
        design = self.design
        rows, length = design.predictor.row, design.schedule.gaps[k]
        released = (design.first <= k) & (k < design.last)
        survival = rows[Cell(Parameter.SURVIVAL, k)]
        alive = self._either(survival, length, released, [(HERE, DEAD), (AWAY, DEAD)])
        self._add([*alive, _Edge(DEAD, DEAD, 1.0)])
        if design.model.emigration != Emigration.NONE:
            leave = rows[Cell(Parameter.LEAVE, k)]
            stay_away = rows.get(Cell(Parameter.STAY_AWAY, k), leave)
            here = self._either(leave, length, released, [(HERE, AWAY)], by_complement=True)
            away = self._either(stay_away, length, released, [(AWAY, HERE)])
            self._add([*here, *away, _Edge(DEAD, DEAD, 1.0)])

    def _either(
        self,
        row: int,
        length: float,
        active: Flags,
        moves: list[tuple[int, int]],
        by_complement: bool = False,
    ) -> list[_Edge]:
        """Stay with probability p^length (or q^length), else make the move."""
        p, q, log_q = self.logits.p[row], self.logits.q[row], self.logits.log_q[row]
        time = length * active
        if by_complement:
            log_stay, slope = time * log_q, -time * p
        else:
            log_stay, slope = -time * np.log1p(q / p), time * q
        stay, move = np.exp(log_stay), -np.expm1(log_stay)
        first, second = stay * slope, stay * (slope**2 - time * p * q)
        edges = []
        for source, target in moves:
            edges.append(_Edge(source, source, stay, row, first, second))
            edges.append(_Edge(source, target, move, row, -first, -second))
        return edges

    def _sighting(self, k: int, unseen: Unseen) -> list[_Edge]:
        """Divide by p* in the period of first capture; later, charge for each period unseen."""
        design = self.design
        seen, new = design.seen_in[k], design.first == k
        missed = ~seen & (design.first < k) & (k <= design.last)
        never = np.exp(unseen.value)
        inverse = np.where(new, -1 / np.expm1(unseen.value), 0.0)
        charge = never * missed
        weight = inverse + charge + ~(new | missed)
        first = never * inverse**2
        second = first * (1 + never) * inverse
        absent = 1.0 - seen
        return [
            _Edge(HERE, HERE, weight, unseen, first + charge, second + charge),
            _Edge(AWAY, AWAY, absent),
            _Edge(DEAD, DEAD, absent),
        ]

    def derivatives(self) -> tuple[Floats, Floats, Floats]:
        """Each record's score, the summed Hessian, and the exposure of each cell.

        The Hessian leaves out the curvature of each `Unseen`. That has the form of extra trials,
        so it is returned as `exposure` for the caller to add to the real ones.
        """
        counts, size = self.design.counts, self.design.size
        hessian = np.zeros((size, size))
        exposure = np.zeros_like(self.design.trials)
        moving: _States = {}  # the gradient of each forward sum
        for edges, before, after in zip(self.steps, self.forward, self._backward(), strict=False):
            moved: _States = {}
            for edge in edges:
                if edge.source in moving:
                    _accumulate(moved, edge.target, moving[edge.source] * edge.weight)
            for variable in dict.fromkeys(edge.variable for edge in edges):
                if variable is None:
                    continue
                slope = self._slope(variable)
                own = [edge for edge in edges if edge.variable == variable]
                half = slope * sum(before[e.source] * e.second * after[e.target] for e in own) / 2
                for edge in own:
                    _accumulate(moved, edge.target, slope * (before[edge.source] * edge.first))
                    if edge.source in moving:
                        half += moving[edge.source] * (edge.first * after[edge.target])
                    if isinstance(variable, Unseen):
                        pull = before[edge.source] * edge.first * after[edge.target]
                        exposure[variable.rows] += variable.sampled * pull
                hessian += (half * counts) @ slope.T
            moving = moved
        scores = np.sum(list(moving.values()), axis=0) / self.probability
        return scores, hessian + hessian.T - (scores * counts) @ scores.T, exposure

    def _slope(self, variable: int | Unseen) -> Floats:
        return variable.slope() if isinstance(variable, Unseen) else self.logits.slope(variable)

    def _backward(self) -> list[_States]:
        """After each step, the chance of the rest of the history over that of the whole."""
        sums = [dict.fromkeys(self.forward[-1], 1 / self.probability)]
        for edges in self.steps[:0:-1]:
            earlier: _States = {}
            for edge in edges:
                _accumulate(earlier, edge.source, sums[-1][edge.target] * edge.weight)
            sums.append(earlier)
        return sums[::-1]


def _accumulate(sums: _States, state: int, term: Floats) -> None:
    sums[state] = sums[state] + term if state in sums else term
