"""The drift notice: how often it cries wolf on a stable run, and how early it sees a real drift."""

import numpy as np

from station.colour import Colour, Viewing
from station.qc import StandardChanges, judge_many, new_standard
from station.qc.control_chart import run_rule_signals
from station.qc.drift import drift_notice

AIM = Colour.from_lab([55, -37, -50], Viewing("D50", 2))
LIMIT = 2.0
STANDARD = new_standard("Cyan", AIM, StandardChanges(tolerance=f"de76:{LIMIT}"))
SETTLED = 30


def stable_run(random, count, scatter, carry_over=0.0):
    """`scatter` is each component's σ as a share of the limit; `carry_over` makes neighbours alike."""
    run = random.normal(0, scatter * LIMIT, (count, 3))
    for index in range(1, count):
        run[index] = carry_over * run[index - 1] + np.sqrt(1 - carry_over**2) * run[index]
    return run


def false_alarms(count, scatter, carry_over=0.0, seed=1):
    """The share of samples that show a notice, and the share that Nelson's rules would signal on."""
    run = stable_run(np.random.default_rng(seed), count, scatter, carry_over)
    noticed = [drift_notice(STANDARD, run[: end + 1]) is not None for end in range(count)]
    signals = (signal for values in run.T for signal in run_rule_signals(values / (scatter * LIMIT)))
    return np.mean(noticed), len({point for signal in signals for point in signal.points}) / count


def warnings_ahead(runs, scatter, samples_to_limit, seed=1):
    """For each run, by how many samples the notice came before the first failure; 0 if it did not."""
    random = np.random.default_rng(seed)
    leads = []
    for _ in range(runs):
        direction = random.normal(size=3)
        travelled = np.maximum(np.arange(-SETTLED, 2 * samples_to_limit), 0) * LIMIT / samples_to_limit
        run = stable_run(random, len(travelled), scatter)
        run += np.outer(travelled, direction / np.linalg.norm(direction))
        failure = SETTLED + int(judge_many(STANDARD, AIM.values + run[SETTLED:], AIM).passed.argmin())
        noticed = (end for end in range(SETTLED, failure) if drift_notice(STANDARD, run[: end + 1]))
        leads.append(failure - next(noticed, failure))
    return np.array(leads)


def main(samples=20_000, runs=200):
    print(f"Stable runs of {samples} samples: percent of samples that show a notice")
    print(f"{'σ/limit':>8}{'carry-over':>12}{'notice':>9}{'run rules':>11}")
    for scatter, carry_over in ((0.05, 0), (0.1, 0), (0.2, 0), (0.05, 0.5), (0.1, 0.5), (0.2, 0.5)):
        notice, rules = false_alarms(samples, scatter, carry_over)
        print(f"{scatter:8}{carry_over:12}{notice * 100:9.2f}{rules * 100:11.1f}")
    print("target: below 1 without carry-over")
    print(f"\n{runs} drifting runs each: noticed before the first failure, and the median lead in samples")
    print(f"{'σ/limit':>8}{'to the limit in':>17}{'noticed %':>11}{'lead':>6}")
    for scatter in (0.05, 0.1, 0.2):
        for samples_to_limit in (10, 30, 100):
            leads = warnings_ahead(runs, scatter, samples_to_limit)
            print(f"{scatter:8}{samples_to_limit:17}{np.mean(leads > 0) * 100:11.0f}{np.median(leads):6.0f}")


if __name__ == "__main__":
    main()
