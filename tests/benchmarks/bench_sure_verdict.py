"""Grainy wood: a verdict that asks for more spots while in doubt, against a fixed count of as many."""

from dataclasses import dataclass

import numpy as np

from station.colour import Colour, Viewing, lab_to_xyz, xyz_to_lab
from station.qc import StandardChanges, judge, new_standard

VIEWING = Viewing("D65", 10)
OAK = np.array([61.7, 8.4, 21.2])
# Darker grain is also redder and yellower; the rest is independent.
GRAIN_DIRECTION = np.array([1.3, -0.45, -0.6])
GRAIN_REST = 0.25
BOARD_TO_BOARD = np.array([1.5, 0.5, 0.8])
MAX_SPOTS = 12


@dataclass
class Tally:
    spots: int = 0
    wrong_passes: int = 0
    wrong_fails: int = 0
    undecided: int = 0

    def add(self, verdict, good):
        self.spots += verdict.spot_count
        self.undecided += verdict.outcome == "undecided"
        self.wrong_passes += verdict.passed and not good
        self.wrong_fails += verdict.outcome == "fail" and good

    @property
    def wrong(self):
        return self.wrong_passes + self.wrong_fails


def grain(random, count, coarseness):
    along = random.normal(size=(count, 1)) * GRAIN_DIRECTION
    return coarseness * (along + random.normal(0, GRAIN_REST, (count, 3)))


def make_boards(count, coarseness, random):
    """Each board's spots, and whether its whole face (2000 spots, averaged as light) is within ΔE*ab 2."""
    face = grain(random, 1000, coarseness)
    face = np.vstack([face, -face])
    for centre in OAK + random.normal(size=(count, 3)) * BOARD_TO_BOARD:
        whole = xyz_to_lab(lab_to_xyz(centre + face, VIEWING.white).mean(axis=0), VIEWING.white)
        spots = [Colour.from_lab(lab, VIEWING) for lab in centre + grain(random, MAX_SPOTS, coarseness)]
        yield spots, round(float(np.linalg.norm(whole - OAK)), 2) <= 2


def oak(**settings):
    return new_standard("Oak", Colour.from_lab(OAK, VIEWING), StandardChanges(tolerance="de76:2", **settings))


def simulate(count, coarseness=1.0, seed=1):
    """Tallies of the three ways of judging the same spots on the same boards."""
    boards = list(make_boards(count, coarseness, np.random.default_rng(seed)))
    sure, settling, plain = oak(max_spots=MAX_SPOTS), oak(max_spots=MAX_SPOTS, at_max_spots="mean"), oak()
    tallies = {"sure": Tally(), "sure, then the mean": Tally(), "fixed count": Tally()}
    for spots, good in boards:
        taken = sure.spots_wanted
        while (verdict := judge(sure, spots[:taken])).needs_more_spots:
            taken += 1
        tallies["sure"].add(verdict, good)
        tallies["sure, then the mean"].add(judge(settling, spots[:taken]), good)
    # Exactly as many spots in all: the remainder goes one each to the first boards.
    each, remainder = divmod(tallies["sure"].spots, count)
    for index, (spots, good) in enumerate(boards):
        tallies["fixed count"].add(judge(plain, spots[: each + (index < remainder)]), good)
    return tallies


def main(count=5000):
    print(f"{count} boards, limit ΔE*ab 2, 3 to {MAX_SPOTS} spots; percent of boards")
    print(f"{'grain':8}{'method':22}{'spots':>7}{'wrong pass':>12}{'wrong fail':>12}{'undecided':>12}")
    for name, coarseness in (("fine", 0.5), ("oak", 1.0), ("coarse", 1.5)):
        tallies = simulate(count, coarseness)
        for method, tally in tallies.items():
            counts = (tally.wrong_passes, tally.wrong_fails, tally.undecided)
            shares = "".join(f"{boards * 100 / count:12.1f}" for boards in counts)
            print(f"{name:8}{method:22}{tally.spots / count:7.2f}{shares}")
        ratio = tallies["sure, then the mean"].wrong / tallies["fixed count"].wrong
        print(f"{'':8}wrong verdicts, all boards decided, against the fixed count: {ratio:.2f} (target < 1)")


if __name__ == "__main__":
    main()
