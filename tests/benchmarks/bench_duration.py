"""The partitioned duration table beside the full matrix, and tabulating a million spells.

Run it with ``python tests/benchmarks/bench_duration.py``.
"""

import time
import tracemalloc

import numpy as np
import pandas as pd

import msl_explore as msl

STATES, AGES = 7, 100


def measure(work, repeats=5):
    """The best processor time, the peak of memory allocated in MB, and the result."""
    times = []
    for _ in range(repeats):
        begin = time.process_time()
        result = work()
        times.append(time.process_time() - begin)
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return min(times), peak, result


def random_rates(durations):
    rng, names = np.random.default_rng(0), [*range(STATES), "dead"]
    pairs = [(i, j) for i in names[:-1] for j in names if i != j]
    moves = {pair: rng.uniform(0, 0.03, (AGES, durations + 1)) for pair in pairs}
    return msl.DurationRates(moves, range(AGES), layout="birthday")


def full_matrix(rates, invert):
    """Wolf's equation 11 as printed, or with a linear solve in place of the inverse."""
    size = rates.values.shape[1] * STATES
    I, l, survivors = np.eye(size), np.eye(size)[STATES], []
    A = np.eye(size, k=-STATES)
    A[-STATES:, -STATES:] = np.eye(STATES)
    for m in rates.values[:, :, :STATES]:
        M = np.diag(m.sum(axis=2).ravel())
        M[:STATES] -= m[:, :, :STATES].reshape(size, STATES).T
        right = (I - M / 2) @ l
        l = A @ (np.linalg.inv(I + M / 2) @ right if invert else np.linalg.solve(I + M / 2, right))
        survivors.append(l.reshape(-1, STATES).sum(axis=0))
    return np.array(survivors)


def tables():
    rates = random_rates(100)
    ours, _, result = measure(lambda: msl.duration_table(rates, "linear").survivors)
    print(f"{STATES} states, {AGES} ages, 100 durations, linear: {1000 * ours:.0f} ms")
    for name, invert in (("equation 11 as printed", True), ("full matrix, by solve", False)):
        full, _, expected = measure(lambda invert=invert: full_matrix(rates, invert), 1)
        gap = np.abs(result.to_numpy()[1:] - expected).max()
        print(f"  {name}: {full:.2f} s, {full / ours:.0f} times as long, largest gap {gap:.0e}")
    for method in ("linear", "exponential"):
        for durations in (100, 200, 400, 1000):
            rates = random_rates(durations)
            took, peak, _ = measure(lambda r=rates, m=method: msl.duration_table(r, m).survivors, 2)
            print(f"  {method}, {durations} durations: {1000 * took:.0f} ms, {peak:.0f} MB")


def spells(people=250_000, each=4):
    rng = np.random.default_rng(0)
    times = 15 + np.cumsum(rng.uniform(0, 17, (people, each + 1)), axis=1)
    states = np.array(["single", "married", "divorced", "remarried", "dead"], dtype=object)
    columns = {
        "id": np.repeat(np.arange(people), each),
        "start": times[:, :-1].ravel(),
        "stop": times[:, 1:].ravel(),
        "from": np.tile(states[:-1], people),
        "to": np.tile(states[1:], people),
    }
    frame = pd.DataFrame(columns).sample(frac=1, random_state=0)
    took, peak, _ = measure(
        lambda: msl.tabulate(msl.Histories.from_frame(frame), by_duration=True), 1
    )
    print(f"{len(frame):,} spells checked and tabulated by duration: {took:.1f} s, {peak:.0f} MB")


if __name__ == "__main__":
    tables()
    spells()
