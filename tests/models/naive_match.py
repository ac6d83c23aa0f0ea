"""`match` in plain Python, from the equations. It shares only constants with the kernels."""

import bisect
import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from vmm_core.arrays import END
from vmm_core.models import match_bands as b
from vmm_core.models import match_profiles as p
from vmm_core.models import match_proteins, match_residues, match_symbols, match_voters, match_votes
from vmm_core.models import match_seeds as s

PADDING = 40


class Index:
    def __init__(self, sequences, marks):
        self.marks, self.bits = [int(m) for m in marks], int(max(marks)).bit_length()
        packed = [int(code) for sequence in sequences for code in (*sequence, END)]
        self.text = [END] * PADDING + packed + [END] * PADDING
        self.context, run = {}, []
        for place, code in enumerate(self.text):
            if code >= 0:
                self.context[place] = run
            run = [*run, code] if code >= 0 else []
        self.entries = sorted((self.sign(c), place) for place, c in self.context.items() if c)

    def sign(self, context):
        digits = "".join(f"{self.marks[code]:0{self.bits}b}" for code in context[:-65:-1])
        return int(digits.ljust(64, "0")[:64], 2)

    def neighbours(self, context, count, stride=1):
        landmarks, count = self.entries[::stride], count // stride
        rank = bisect.bisect_left(landmarks, (self.sign(context), 0))
        first = max(0, min(rank - count // 2, len(landmarks) - count))
        return self.entries[first * stride : (first + count) * stride]


def symbol_distributions(sequences, size, seats, weights, query):
    index = Index(sequences, range(1, size + 1))
    pairs = Counter((tuple(c[-1:]), index.text[place]) for place, c in index.context.items())
    single = np.array([0.5 + sum(x == each for _, each in pairs) for x in range(size)])
    single /= single.sum()
    followers = []
    for at in range(len(query)):
        context = [int(code) for code in query[:at]]
        counts = np.array([pairs[tuple(context[-1:]), x] for x in range(size)])
        kept = np.maximum(counts - match_symbols.DISCOUNT, 0) / (counts.sum() + 1)
        mass = kept + (1 - kept.sum()) * single
        if at % match_votes.RESTART == 0:
            followers = []
        near = index.neighbours(context, seats * match_voters.NEIGHBOURS_PER_FOLLOWER) if at else []
        fresh = [place for _, place in near if place not in followers]
        backs = range(1, min(at, match_voters.WINDOW) + 1)
        same = {v: [context[-k] == index.text[v - k] for k in backs] for v in followers + fresh}
        run = {v: [*same[v], False].index(False) for v in same}
        matches = {v: sum(same[v]) for v in same}
        for v in same:
            allies = sum(index.text[other] == index.text[v] for other in same)
            traits = (run[v], matches[v] - run[v], max(run.values()) - run[v], allies)
            kind = tuple(
                bisect.bisect_right(grades, trait) - 1
                for grades, trait in zip(match_voters.GRADES, traits, strict=True)
            )
            mass[index.text[v]] += weights.reshape(match_voters.KINDS)[kind]
        yield mass / mass.sum()
        if fresh:
            best = max(fresh, key=matches.get)
            if len(followers) < seats:
                followers.append(best)
            elif matches[best] > matches[worst := min(followers, key=matches.get)]:
                followers[followers.index(worst)] = best
        followers = [v + 1 for v in followers if index.text[v + 1] >= 0]


@dataclass
class Band:
    place: int
    pointers: np.ndarray
    gap: float = 0.0
    identity: float = b.REMOTE


def weight_of(band):
    return band.pointers.sum() + band.gap if band else 0.0


class Proteins:
    def __init__(self, sequences, passages, gaps):
        self.index, self.passages, self.gaps = (
            Index(sequences, match_residues.MARKS),
            passages,
            gaps,
        )
        self.text = self.index.text
        self.runs = sum(len(context) == 1 for context in self.index.context.values())
        prior = match_proteins.PRIOR_RESIDUES * match_residues.COMPOSITION
        counts = prior + [self.text.count(x) for x in range(20)]
        self.background = counts / counts.sum()
        related = [row / row.sum() for row in match_residues.remote_odds() * self.background]
        unrelated = match_proteins.UNRELATED
        self.substitutes = (1 - unrelated) * np.array(related) + unrelated * self.background
        self.odds = self.substitutes / self.background
        self.profiles = self._profiles()

    def seeds(self, context):
        """Each seed's place and prior."""
        found, signature = [], self.index.sign(context)
        doublings = max(0, math.log2(len(self.index.entries) / s.SMALL_INDEX))
        stricter = math.floor(s.STRICTER * doublings)
        breadth = self.passages * match_proteins.NEIGHBOURS_PER_BAND
        for other, place in self.index.neighbours(context, breadth, s.STRIDE):
            apart = abs(len(self.index.context[place]) - len(context))
            allowed = (s.NEAR_BITS if apart < s.NEAR else s.FAR_BITS) - stricter
            if (signature ^ other).bit_count() <= allowed:
                slack = s.SLACK + s.DRIFT * len(context)
                in_step = s.IN_STEP / (self.runs + s.STRANGERS) * slack / 2 / (slack + apart) ** 2
                found.append((place, in_step + s.ANYWHERE / self.runs / len(self.index.entries)))
        return found[: s.MOST_SEEDS] if len(context) >= s.SHORTEST else []

    def _stretch(self, places, shift):
        sums = [0.0]
        for place in places:
            ours, theirs = self.text[place], self.text[place + shift]
            if min(ours, theirs) < 0 or sums[-1] < max(sums) - p.GIVE_UP:
                break
            sums.append(sums[-1] + math.log2(self.odds[ours, theirs]))
        return max(sums), places[: sums.index(max(sums))]

    def _profiles(self):
        counts, reached = np.zeros((len(self.text), 20)), Counter()
        for at, context in self.index.context.items():
            counts[at, self.text[at]] += 1
            for place, prior in self.seeds(context):
                shift = place - at
                if shift == 0 or reached[shift] > at:
                    continue
                left_bits, left = self._stretch(range(at - 1, at - 1 - p.REACH, -1), shift)
                right_bits, right = self._stretch(range(at, at + p.REACH), shift)
                odds, stretch = prior * 2 ** (left_bits + right_bits), [*left, *right]
                if odds >= p.DOUBT / 3:
                    differing = np.mean([self.text[i] != self.text[i + shift] for i in stretch])
                    weight = odds / (odds + p.DOUBT) * min(1, differing / p.DIVERGED)
                    for i in stretch:
                        counts[i, self.text[i + shift]] += weight * (i >= reached[shift])
                reached[shift] = at + len(right)
        profiles = np.tile(self.background, (len(self.text), 1))
        for at in self.index.context:
            n, shares = counts[at].sum() - 1, counts[at] / counts[at].sum()
            profiles[at] = (n * shares + p.CAUTION * shares @ self.substitutes) / (n + p.CAUTION)
        return profiles

    def _seed(self, bands, context):
        for place, prior in self.seeds(context):
            pairs = zip(self.index.context[place][::-1], context[::-1], strict=False)
            odds = [match_proteins.SURVIVAL * self.odds[pair] for pair in pairs][: s.LOOK_BACK]
            weight = min(1, prior * np.cumprod(odds).sum())
            weakest = int(np.argmin([weight_of(band) for band in bands]))
            if weight > max(weight_of(bands[weakest]), b.FAINT):
                hosts = [x for x in bands if x and 0 <= place - x.place + b.CENTRE < b.WIDTH]
                if not hosts:
                    bands[weakest] = Band(place, np.zeros(b.WIDTH))
                host = hosts[-1] if hosts else bands[weakest]
                d = place - host.place + b.CENTRE
                host.pointers[d] = max(host.pointers[d], weight)

    def _emissions(self, band):
        rows = self.profiles[band.place - b.CENTRE : band.place + b.CENTRE].copy()
        copying = b.MOST_COPIED * max(0, band.identity - b.REMOTE) / (1 - b.REMOTE)
        rows[b.CENTRE] = (1 - copying) * rows[b.CENTRE] + copying * np.eye(20)[
            self.text[band.place]
        ]
        return rows

    def _recentre(self, band):
        shift, top = int(band.pointers.argmax()) - b.CENTRE, band.pointers.max()
        faded = band.pointers[b.CENTRE] < min(top, band.pointers.sum() / 4)
        if faded and top > band.gap / 2 and self.text[band.place + shift] >= 0:
            band.pointers = np.pad(band.pointers, b.WIDTH)[b.WIDTH + shift :][: b.WIDTH]
            band.place += shift

    def distributions(self, query):
        bands = [None] * self.passages
        for at, x in enumerate(query):
            self._seed(bands, [int(code) for code in query[:at]])
            live = [band for band in bands if band]
            idle = 1 + b.LEAK * sum(map(weight_of, live))
            mass = idle * self.background
            for band in live:
                pointers = (1 - self.gaps) * band.pointers + b.CLOSE * b.SHAPE * band.gap
                gap = (1 - b.CLOSE) * band.gap + self.gaps * band.pointers.sum()
                pointers, gap = (1 - b.LEAK) * pointers, (1 - b.LEAK) * gap
                emissions = self._emissions(band)
                mass = mass + pointers @ emissions + gap * self.background
                band.pointers = pointers * emissions[:, x] / (idle * self.background[x])
                band.gap = gap / idle
                band.identity += ((self.text[band.place] == x) - band.identity) / b.MEMORY
                band.place += 1
                if at % b.RECENTRE_EVERY == 0:
                    self._recentre(band)
            yield mass / mass.sum()
            bands = [
                band if weight_of(band) >= b.FAINT and self.text[band.place] >= 0 else None
                for band in bands
            ]
