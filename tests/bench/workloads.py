"""Seeded inputs. Each is an array of points, shaped (sites, points per site, 2), in a square that
gives every site about SPACING units each way."""
import numpy as np

SPACING = 1000.0


def side(n):
    return SPACING * np.sqrt(n)


def lattice(n):
    width = int(np.ceil(np.sqrt(n)))
    return np.stack(np.divmod(np.arange(n), width), axis=1) * SPACING


def uniform(n, random):
    return random.uniform(0, side(n), (n, 1, 2))


def grid(n, random):
    return lattice(n)[:, None, :]


def clusters(n, random):
    centres = random.uniform(0, side(n), (50, 1, 2))
    widths = side(n) * 10 ** random.uniform(-4, -1.5, (50, 1, 1))
    which = random.integers(0, 50, n)
    return centres[which] + widths[which] * random.normal(size=(n, 1, 2))


def line(n, random):
    along = random.uniform(0, side(n), n)
    return np.stack([along, 0.75 * along], axis=1)[:, None, :]


def diagonal(n, random):
    """Under Manhattan, neighbours tie over large areas."""
    return np.linspace((0, 0), (side(n), side(n)), n)[:, None, :]


def dashes(n, random):
    return diagonal(n, random) + [[0, 0], [side(n) / n / 2] * 2]


def circle(n, random):
    angle = random.uniform(0, 2 * np.pi, n)
    return side(n) / 2 * np.stack([np.cos(angle), np.sin(angle)], axis=1)[:, None, :]


def segments(n, random):
    """One in each square of a lattice, so none touch; whole numbers, as Boost needs."""
    first = random.integers(10, SPACING - 10, (n, 2))
    second = 10 + (first + random.integers(0, SPACING - 40, (n, 2))) % (SPACING - 20)
    return random.permutation(lattice(n)[:, None, :] + np.stack([first, second], axis=1))


def streets(n, random):
    start = np.repeat(lattice((n + 1) // 2), 2, axis=0)[:n]
    return np.stack([start, start + SPACING * np.eye(2)[np.arange(n) % 2]], axis=1)


def buildings(n, random):
    """Terraces of ten houses of unequal depth that share their side walls, turned by 20 degrees."""
    corner = lattice((n + 9) // 10).repeat(10, axis=0)[:n] * [3, 1.2]
    corner[:, 0] += np.arange(n) % 10 * 250
    depth = random.uniform(400, 900, (n, 1, 1))
    points = corner[:, None, :] + [[0, 0], [250, 0], [250, 0], [0, 0]]
    points = points + depth * [[0, 0], [0, 0], [0, 1], [0, 1]]
    cos, sin = np.cos(np.radians(20)), np.sin(np.radians(20))
    return points @ [[cos, sin], [-sin, cos]] + [500000, 5700000]


def make(shape, n, cost, seed=1):
    """The points and weights: 1 to 2 for the cost `weight`, else up to half the spacing."""
    random = np.random.default_rng(seed)
    points = globals()[shape](n, random)
    return points, random.uniform(*((1, 2) if cost == "weight" else (0, SPACING / 2)), n)


def write_binary(path, points, weights):
    with open(path, "wb") as file:
        np.array([points.shape[1], len(points)], float).tofile(file)
        np.column_stack([points.reshape(len(points), -1), weights]).astype(float).tofile(file)


def in_layer(points):
    """A layer has the sites 10 m apart, in UTM."""
    return points / 100 + [400000, 5000000]


def layer_middle(n):
    return in_layer(np.full(2, side(n) / 2))


def write_table(path, header, rows):
    np.savetxt(path, rows, "%.17g", ",", header=header, comments="")
    return path


def town(segments, random):
    """Streets of five segments between junctions 100 m apart, of which a fifth are missing."""
    width = int(np.sqrt(segments / 8)) + 1
    junctions = 100 * np.stack(np.indices((width, width)), -1) + random.uniform(
        -30, 30, (width, width, 2)) + [400000, 5000000]
    starts = np.vstack([junctions[:-1].reshape(-1, 2), junctions[:, :-1].reshape(-1, 2)])
    ends = np.vstack([junctions[1:].reshape(-1, 2), junctions[:, 1:].reshape(-1, 2)])
    lines = np.linspace(starts, ends, 6, axis=1)
    lines[:, 1:-1] += random.uniform(-3, 3, (len(lines), 4, 2))
    return lines[random.random(len(lines)) < 0.8]


def islands(corners, random):
    """Sixteen in a square of 100 km, whose coasts are rough at every scale."""
    count = corners // 16
    angles = np.linspace(0, 2 * np.pi, count + 1)
    for middle in 25000 * np.array(list(np.ndindex(4, 4))) + [412500, 5012500]:
        waves = np.exp(2j * np.pi * random.random(count // 2)) / np.arange(2, count // 2 + 2) ** 1.5
        rough = np.fft.irfft(np.r_[0, waves], count)
        radii = 8000 + 3500 * np.r_[rough, rough[0]] / abs(rough).max()
        ring = middle + radii[:, None] * np.c_[np.cos(angles), np.sin(angles)]
        yield np.vstack([ring[:-1], ring[:1]])


def settlements(n, box, random):
    """Longitude, latitude and population: in clusters, with sizes that follow Zipf's law."""
    centres = random.uniform(box[:2], box[2:], (60, 2))
    widths = (box[2] - box[0]) * random.uniform(0.005, 0.06, 60)
    which = random.integers(0, 60, n)
    places = (centres[which] + widths[which, None] * random.normal(size=(n, 2)) - box[:2])
    places = places % np.subtract(box[2:], box[:2]) + box[:2]
    return np.c_[places, 1000 / np.maximum(random.random(n), 1e-4)]


def railways(n, box, random):
    """Winding lines of 60 points, about 5 km apart, in degrees."""
    headings = random.uniform(0, 7, (n, 1)) + np.cumsum(random.normal(0, 0.25, (n, 60)), 1)
    steps = 0.05 * np.stack([np.cos(headings), np.sin(headings)], -1)
    return random.uniform(box[:2], box[2:], (n, 1, 2)) + np.cumsum(steps, 1)
