"""What a testing machine does to a curve. Each fault takes and returns (strain, stress) readings."""

import numpy as np


def toe(points, rng):
    """The grips bed in over the first tenth of the load."""
    strain, stress = points.T
    slack = rng.uniform(3e-4, 2e-3) * (1 - np.exp(-stress / (rng.uniform(0.02, 0.06) * stress.max())))
    return np.column_stack([strain + np.maximum.accumulate(slack), stress])


def preload(points, rng):
    """The strain is zeroed under a small load, and the record starts there."""
    load = rng.uniform(0.03, 0.12) * points[:, 1].max()
    first = np.argmax(points[:, 1] > load)
    start = np.interp(load, points[first - 1 : first + 1, 1], points[first - 1 : first + 1, 0])
    return np.vstack([(start, load), points[first:]]) - (start, 0)


def crosshead(points, rng):
    """The frame is a spring in series, up to five times as soft as the coupon."""
    return points + np.outer(points[:, 1] / 203000 * rng.uniform(0.3, 5), (1, 0))


def loops(points, rng):
    """Unloading to a fifth of the stress and back, about yield and well past it."""
    for strain in (rng.uniform(0.01, 0.03), rng.uniform(0.002, 0.006)):
        at = np.argmax(points[:, 0] > strain)
        fall = 0.8 * points[at, 1] * np.sin(np.linspace(0, np.pi, 22)[1:-1])
        points = np.insert(points, at + 1, points[at] - np.outer(fall, (1 / 203000, 1)), axis=0)
    return points


def noise(points, rng):
    """Half a per cent of the highest stress, and 20 microstrain."""
    return points + rng.normal(size=points.shape) * (2e-5, 0.005 * points[:, 1].max())


def repeats(points, rng):
    """The machine idles about zero before it pulls, and logs some readings twice."""
    idle = points[0] + rng.normal(size=(8, 2)) * (3e-6, 0.5)
    return np.vstack([idle, np.repeat(points, rng.integers(1, 3, len(points)), axis=0)])


def fracture(points, rng):
    """The load falls to nothing, and the extensometer jumps."""
    return np.vstack([points, np.column_stack([rng.uniform(0, 0.5, 6), rng.normal(0, 2, 6)])])


FAULTS = (loops, crosshead, toe, preload, repeats, noise, fracture)
