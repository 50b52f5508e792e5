"""Capacity limits against well-known figures and a simulation, and their mark on a plot."""

import math

import numpy as np
import pytest
from basin import InputError, plots
from basin.capacity import limit_crossover, limit_sigma, mutual_information

BPSK = np.array([1, -1], complex)


def ebn0_db(sigma, rate):
    return -10 * math.log10(2 * rate * sigma**2)


@pytest.mark.parametrize(
    ("rate", "k_factor", "limit"),
    [(1 / 2, None, 0.187), (1 / 3, None, -0.495), (1 / 2, 0, 1.830), (1 / 2, 1e6, 0.187)],
)
def test_the_limits_of_bpsk(rate, k_factor, limit):
    assert ebn0_db(limit_sigma(BPSK, rate, k_factor), rate) == pytest.approx(limit, abs=0.005)


@pytest.mark.parametrize(
    ("points", "rate", "bitwise", "limit"),
    [
        (np.array([1, 3, -1, -3]) / math.sqrt(5) + 0j, 1, False, 2.11),  # an axis of 16-QAM
        (np.array([1, 3, -1, -3]) / math.sqrt(5) + 0j, 1, True, 2.27),
        (np.exp(2j * np.pi * np.array([0, 1, 3, 2, 7, 6, 4, 5]) / 8), 2, False, 2.76),
        (np.array([1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j]) / math.sqrt(2), 1, True, 0.187),
    ],
)
def test_the_limits_of_gray_constellations(points, rate, bitwise, limit):
    assert ebn0_db(limit_sigma(points, rate, None, bitwise), rate) == pytest.approx(limit, abs=0.01)


@pytest.mark.parametrize("k_factor", [0, 3, 40])
def test_the_limit_under_fading_is_that_of_a_simulation(k_factor):
    sigma = limit_sigma(BPSK, 0.75, k_factor)
    x, y, noise = np.random.default_rng(2).normal(size=(3, 400000))
    gain = np.hypot(x + math.sqrt(2 * k_factor), y) / math.sqrt(2 * k_factor + 2)
    gained = 1 - np.logaddexp(0, -2 * gain * (gain + sigma * noise) / sigma**2) / math.log(2)
    assert gained.mean() == pytest.approx(0.75, abs=4 * gained.std() / math.sqrt(len(gained)))


def test_the_limit_of_the_binary_symmetric_channel():
    assert limit_crossover(0.5) == pytest.approx(0.110028, abs=1e-6)


@pytest.mark.parametrize("turn", [0, 0.3])
def test_the_information_of_16_qam_is_that_of_a_simulation(turn):
    points = np.add.outer([-3, -1, 1, 3], [-3j, -1j, 1j, 3j]).ravel() * np.exp(1j * turn)
    noise = np.random.default_rng(1).normal(size=(50000, 2)) @ [1, 1j]
    outputs = np.resize(points, len(noise)) + noise
    likelihoods = np.exp(-(abs(outputs[:, None] - points) ** 2) / 2)
    gained = np.log2(np.exp(-(abs(noise) ** 2) / 2) / likelihoods.mean(axis=1))
    error = 4 * gained.std() / math.sqrt(len(gained))
    assert mutual_information(points, 1) == pytest.approx(gained.mean(), abs=error)


def marks(archive, kind="capacity"):
    lines = plots.plot(archive, kind="fer", capacity=True).axes[0].lines
    return [line.get_xdata()[0] for line in lines if line.get_gid() == kind]


def test_a_plot_marks_the_limit_of_each_modulation(basin):
    job = "code: {type: ira, k: 64, a: 4, q: 4}\nframes: {count: 16}\nchannel: "
    swept = basin.run(job + "{ebn0_db: [1, 3]}\nsweep: {modulation: [bpsk, qpsk, qam16]}")
    assert marks(swept) == pytest.approx([0.187, 0.187, 2.11], abs=0.01)
    assert marks(swept, "BICM capacity") == pytest.approx([2.27], abs=0.01)
    nominal = basin.run(job + "{ebn0_db: 1, rate: 1/3}")
    assert marks(nominal) == pytest.approx([-0.495], abs=0.005)
    assert marks(basin.run(job + "{type: bec, p: 0.3}")) == [0.5]
    assert marks(basin.run(job + "{type: rayleigh, esn0_db: 1}")) == pytest.approx(
        [1.83 - 3.01], abs=0.005
    )
    assert marks(basin.run(job + "{sigma: 1}")) == pytest.approx([0.9787], abs=1e-4)
    basin("plot", swept, "--capacity")


def test_an_uncoded_run_has_no_limit(basin):
    archive = basin.run("code: {type: uncoded}\nframes: {count: 1}\nchannel: {ebn0_db: 1}")
    with pytest.raises(InputError, match="no capacity limit"):
        plots.plot(archive, capacity=True)
