"""Modulations against their definitions, their closed forms and a plain demapper."""

import json
import math

import numpy as np
import pytest

BITS = {"qpsk": 2, "psk8": 3, "psk16": 4, "pam4": 2, "pam8": 3, "qam16": 4, "qam64": 6}
BITS |= {"qam256": 8, "qam1024": 10, "apsk16": 4, "apsk32": 5}


def run(basin, job):
    return basin.run(job, "--threads", 1)


def column(rows, name):
    return np.array([float(row[name] or "nan") for row in rows])


def points_of(basin, archive):
    rows = basin.table(archive, "constellations")
    return column(rows, "x") + 1j * column(rows, "y")


def label_bits(bits):
    """[label, bit], the first bit highest."""
    return np.arange(1 << bits)[:, None] >> np.arange(bits)[::-1] & 1


def level(bits):
    return (1 - 2 * bits[0]) * (2 ** (len(bits) - 1) - (level(bits[1:]) if len(bits) > 1 else 0))


def defined_points(name):
    bits = BITS[name]
    if name.startswith("psk"):
        turns = np.arange(1 << bits)
        return np.exp(2j * np.pi * turns / (1 << bits))[np.argsort(turns ^ turns >> 1)]
    if name.startswith("pam"):
        points = np.array([level(label) for label in label_bits(bits)])
    else:
        points = np.array([level(b[::2]) + 1j * level(b[1::2]) for b in label_bits(bits)])
    return points / np.sqrt(np.mean(abs(points) ** 2))


def received(basin, archive, *sets):
    options = [word for setting in sets for word in ("--set", setting)]
    return basin.rows("replay", archive, "--point=0", "--frame=3", "--table=received", *options)


def plain_llrs(rows, points, sigma, combine):
    bits = len(points).bit_length() - 1
    outputs = (column(rows, "in_phase") + 1j * np.nan_to_num(column(rows, "quadrature")))[::bits]
    gains = np.nan_to_num(column(rows, "gain"), nan=1)[::bits]
    metrics = -(abs(outputs[:, None] - gains[:, None] * points) ** 2) / (2 * sigma**2)
    sums = [
        [combine.reduce(metrics[:, bit == value], axis=1) for bit in label_bits(bits).T]
        for value in (0, 1)
    ]
    return (np.array(sums[0]) - np.array(sums[1])).T.ravel()[: len(rows)]


@pytest.mark.parametrize("name", BITS)
def test_llrs_are_those_of_a_plain_demapper(basin, name):
    job = f"code: {{type: uncoded, k: 701}}\nmodulation: {name}\nframes: {{count: 1}}\n"
    archive = run(basin, job + "channel: {type: rayleigh, sigma: 0.2}")
    points = points_of(basin, archive)
    assert np.mean(abs(points) ** 2) == pytest.approx(1)
    if not name.startswith("apsk"):
        assert points == pytest.approx(defined_points(name))
    for sigma, demapper, precision in [
        (0.2, "exact", "single"),
        (0.2, "max-log", "single"),
        (0.03, "exact", "double"),
    ]:
        settings = [f"modulation.demapper={demapper}", f"decoder.precision={precision}"]
        rows = received(
            basin, archive, f"channel.sigma={sigma}", "decoder.llr_scale=0.5", *settings
        )
        combine = np.logaddexp if demapper == "exact" else np.maximum
        expected = 0.5 * plain_llrs(rows, points, sigma, combine)
        error = 3e-5 if precision == "single" else 1e-10
        assert column(rows, "llr") == pytest.approx(expected, abs=error, rel=error)


def test_apsk_has_the_rings_and_labels_of_its_rate(basin):
    job = "code: {type: uncoded}\nframes: {count: 1}\nchannel: {sigma: 1, rate: %s}\nmodulation: %s"
    points = points_of(basin, run(basin, job % ("11880/16200", "apsk16")))
    assert abs(points / points[12]) == pytest.approx([2.85] * 12 + [1] * 4)
    assert np.angle(points[[0, 4, 9, 14]], deg=True) == pytest.approx([45, 15, -75, 135])
    points = points_of(basin, run(basin, job % ("8/9", "apsk32")))
    assert np.sort(abs(points / points[17])) == pytest.approx([1] * 4 + [2.54] * 12 + [4.33] * 16)


def gray_pam_ber(bits, tail):
    """Cho and Yoon's sum; tail(d) is the chance that noise exceeds d half-spacings."""
    size, total = 1 << bits, 0.0
    for k in range(1, bits + 1):
        for i in range(size - (size >> k)):
            share = i * 2 ** (k - 1) / size
            total += (-1) ** int(share) * (2 ** (k - 1) - int(share + 0.5)) * tail(2 * i + 1)
    return 2 * total / (size * bits)


def gaussian_tail(x, channel):
    if channel == "awgn":
        return math.erfc(x / math.sqrt(2)) / 2
    return (1 - math.sqrt(x * x / (2 + x * x))) / 2


def gray_psk_ber(bits, esn0, channel):
    """Pawula's integral for the phase of the output, summed over the decision sectors."""
    size = 1 << bits

    def beyond(angle):
        theta = (np.arange(4000) + 0.5) / 4000 * (np.pi - angle)
        exponent = esn0 * math.sin(angle) ** 2 / np.sin(theta) ** 2
        mean = np.mean(np.exp(-exponent) if channel == "awgn" else 1 / (1 + exponent))
        return mean * (np.pi - angle) / (2 * np.pi)

    edges = [beyond((2 * step - 1) * np.pi / size) for step in range(1, size // 2 + 1)] + [0]
    gray = [i ^ i >> 1 for i in range(size)]
    wrong = [
        sum(bin(gray[i] ^ gray[(i + step) % size]).count("1") for i in range(size)) / size
        for step in range(1, size // 2 + 1)
    ]
    return 2 * sum(w * (a - b) for w, a, b in zip(wrong, edges, edges[1:])) / bits


@pytest.mark.parametrize("channel", ["awgn", "rayleigh"])
@pytest.mark.parametrize("name", [name for name in BITS if not name.startswith("apsk")])
def test_uncoded_error_rates_follow_their_closed_forms(basin, name, channel):
    bits = BITS[name]
    ebn0_db = 1.5 * bits + 2
    (row,) = basin.table(
        run(
            basin,
            f"code: {{type: uncoded, k: 1200}}\nmodulation: {{type: {name}, demapper: max-log}}\n"
            f"channel: {{type: {channel}, ebn0_db: {ebn0_db}}}\nframes: {{capture: none}}\n"
            f"source: {'zeros' if bits % 4 == 0 else 'random'}",
        ),
        "rates",
    )
    esn0 = bits * 10 ** (ebn0_db / 10)
    if name.startswith("psk"):
        expected = gray_psk_ber(bits, esn0, channel)
    else:
        axes = 1 if name.startswith("pam") else 2
        half_spacing = math.sqrt(2 * esn0 * 3 / (axes * (4 ** (bits // axes) - 1)))
        expected = gray_pam_ber(bits // axes, lambda d: gaussian_tail(d * half_spacing, channel))
    standard_error = (float(row["ber_high"]) - float(row["ber_low"])) / 3.92
    assert float(row["ber"]) == pytest.approx(expected, abs=4 * standard_error)


@pytest.mark.parametrize("interleaver", ["none", "block", "random"])
def test_own_points_carry_the_bits_in_the_interleavers_order(basin, interleaver):
    points = np.array([3, 2j, -1, -4j, 5 + 5j, 0, -3 + 3j, 1 - 1j])
    (basin.folder / "points.txt").write_text("".join(f"{p.real}, {p.imag}\n" for p in points))
    archive = run(
        basin,
        f"code: {{type: uncoded, k: 200}}\nchannel: {{esn0_db: 60}}\nframes: {{count: 8}}\n"
        f"modulation: {{points: points.txt, interleaver: {interleaver}}}",
    )
    assert basin.table(archive, "rates")[0]["bit_errors"] == "0"
    (levels,) = basin.table(archive, "levels")
    assert 2e6 * float(levels["sigma"]) ** 2 == pytest.approx(np.mean(abs(points) ** 2))
    rows = received(basin, archive)
    symbols, positions = column(rows, "symbol").astype(int), np.arange(200)
    if interleaver == "random":
        assert np.bincount(symbols).tolist() == [3] * 66 + [2]
        assert abs(np.corrcoef(symbols, positions)[0, 1]) < 0.3
        return
    assert (symbols == (positions % 67 if interleaver == "block" else positions // 3)).all()
    labels = np.zeros(67, int)
    places = positions // 67 if interleaver == "block" else positions % 3
    np.add.at(labels, symbols, column(rows, "sent").astype(int) << 2 - places)
    outputs = column(rows, "in_phase") + 1j * column(rows, "quadrature")
    assert outputs == pytest.approx(points[labels][symbols], abs=0.02)


@pytest.mark.parametrize("coherence", [1, 3, 50, 129, "frame"])
def test_a_block_of_symbols_shares_one_fading_value(basin, coherence):
    job = "code: {type: uncoded, k: 800}\nmodulation: qpsk\nframes: {count: 1}\n"
    archive = run(basin, job + "channel: {type: rayleigh, sigma: 1}")
    fast = column(received(basin, archive), "gain")[::2]
    slow = column(received(basin, archive, f"channel.coherence={coherence}"), "gain")[::2]
    assert len(set(fast)) == 400
    assert (slow == fast[np.arange(400) // (400 if coherence == "frame" else coherence)]).all()


def test_frames_under_one_fading_value_fail_as_the_integral_says(basin):
    job = "code: {type: uncoded, k: 50}\nframes: {count: 20000, capture: none}\n"
    archive = run(basin, job + "channel: {type: rayleigh, ebn0_db: 10, coherence: frame}")
    powers = -np.log((np.arange(20000) + 0.5) / 20000)
    expected = np.mean([1 - (1 - math.erfc(math.sqrt(10 * p)) / 2) ** 50 for p in powers])
    fer = float(basin.table(archive, "rates")[0]["fer"])
    assert fer == pytest.approx(expected, abs=4 * math.sqrt(expected / 20000))


def test_recorded_symbols_decode_as_the_frame_they_came_from(basin):
    job = "code: {type: ldpc, n: 96, dv: 3, dc: 6}\nmodulation: {type: qam16, interleaver: block}\n"
    archive = run(basin, job + "channel: {sigma: 0.4}\nframes: {count: 1}")
    rows = received(basin, archive)
    text = " ".join(f"{row['in_phase']} {row['quadrature']}" for row in rows[:24])
    (basin.folder / "outputs.txt").write_text(text)
    recorded = run(basin, job + "channel: {type: file, path: outputs.txt, sigma: 0.4}")
    again = basin.rows("replay", recorded, "--point=0", "--frame=0", "--table=received")
    assert (column(again, "llr") == column(rows, "llr")).all()


def test_check_and_show_set_the_units_side_by_side(basin):
    job = "code: {type: ira, k: 100, q: 3}\nmodulation: qam64\nchannel: {ebn0_db: 3}\n"
    esn0 = 10**0.3 * 100 / 67
    expected = [3, 10 * math.log10(esn0), math.sqrt(0.5 / esn0), 6]
    names = ["ebn0_db", "esn0_db", "sigma", "bits_per_symbol"]
    (checked,) = json.loads(basin("check", basin.job(job), "--format=json").stdout)["levels"]
    assert [checked[name] for name in names] == pytest.approx(expected)
    assert f"{expected[1]:.3f}" in basin("check", basin.job(job)).stdout
    archive = run(basin, job + "frames: {count: 1}")
    (shown,) = basin.table(archive, "levels")
    assert [float(shown[name]) for name in names] == pytest.approx(expected)
    assert "bits_per_symbol" in basin("show", archive).stdout
    basin("verify", archive)


@pytest.mark.parametrize(
    ("job", "words"),
    [
        ("code: {type: ttcm, k: 64}\nmodulation: psk8", "chooses its own points"),
        ("study: bound\ncode: {type: lte, k: 40}\nmodulation: qam16", "study bound assumes"),
        ("study: exit\ncode: {type: lte, k: 40}\nmodulation: qam16", "study exit assumes"),
        ("study: density\ncode: {type: ldpc, dv: 3, dc: 6}\nmodulation: qpsk", "density assumes"),
        (
            "study: bound\ncode: {type: lte, k: 40}\n"
            "channel: {type: rayleigh, sigma: 1, coherence: 2}",
            "a new fading value",
        ),
        ("modulation: qam16\nchannel: {type: bsc, p: 0.1}", "carries bits"),
        ("modulation: qam16\nchannel: {ebn0_db: 1, rate: 2}", "code rate"),
        ("channel: {type: rayleigh, sigma: 1, coherence: 0}", "channel.coherence"),
        ("modulation: {type: apsk32, ring_ratios: 3}", "two rising"),
        ("modulation: {type: qam16, points: four.txt}", "has 16 points"),
        ("modulation: {points: three.txt}", "holds 3 points"),
        ("modulation: {points: ragged.txt}", "ragged.txt:2"),
        ("modulation: {points: same.txt}", "same point"),
    ],
)
def test_what_cannot_be_modulated_is_refused(basin, job, words):
    files = {"four": "1\n3\n-1\n-3", "three": "1\n2\n3", "ragged": "1 0\n-1", "same": "1\n1.0"}
    for name, text in files.items():
        (basin.folder / f"{name}.txt").write_text(text)
    job += "" if "code:" in job else "\ncode: {type: uncoded}"
    job += "" if "channel:" in job else "\nchannel: {sigma: 1}"
    assert words in basin("check", basin.job(job), status=2).stderr
