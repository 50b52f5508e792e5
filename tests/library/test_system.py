"""basin.System against the program, closed forms and finite differences."""

import copy
import json
from concurrent.futures import ThreadPoolExecutor

import basin
import numpy as np
import pytest

HAMMING = np.array([[1, 1, 0, 1, 1, 0, 0], [1, 0, 1, 1, 0, 1, 0], [0, 1, 1, 1, 0, 0, 1]])
LDPC = {"type": "ldpc", "n": 96, "dv": 3, "dc": 6}
TURBO = {"type": "turbo", "k": 67, "feedback": 13, "forward": 15}
PRODUCT = {"type": "product", "rows": [16, 11]}
LINKS = {
    "sum-product": {"code": LDPC},
    "layered": {"code": LDPC, "decoder": {"algorithm": "min-sum", "schedule": "layered"}},
    "scaled": {"code": TURBO, "decoder": {"llr_scale": 3, "max_iterations": 40}},
    "double": {"code": TURBO, "decoder": {"precision": "double", "stop": {"zed": 0.06}}},
    "schedule": {"code": TURBO, "decoder.stop": {"min": {0: 1, 0.5: 4}}},
    "genie": {"code": {"type": "lte", "k": 40}, "decoder.stop": "genie"},
    "crc": {"code": {**TURBO, "crc": "crc11"}, "decoder.stop": "crc"},
    "ira": {"code": {"type": "ira", "k": 60, "a": 3, "q": 3}},
    "product": {"code": PRODUCT, "decoder.beta": 0.4},
    "ttcm": {"code": {"type": "ttcm", "k": 64}},
    "uncoded": {"code": {"type": "uncoded", "k": 13}},
    "qam": {"code": LDPC, "modulation": {"type": "qam16", "interleaver": "random"}},
    "convolutional": {"code": {"type": "convolutional", "k": 50, "forward": [171, 133]}},
    "repeated": {"code": {"type": "ldpc", "standard": "nr", "k": 40, "n": 300}},
    "shortened": {"code": {**LDPC, "punctured": [90, 91], "shortened": [0, 1]}},
    "zeros on qam": {"code": LDPC, "source": "zeros", "modulation": "qam64"},
    "int8": {"code": LDPC, "decoder": {"algorithm": "min-sum", "precision": "int8"}},
    "int16": {"code": TURBO, "decoder": {"algorithm": "max-log", "precision": "int16"}},
    "polar list": {
        "code": {"type": "polar", "standard": "nr", "k": 30, "n": 70},
        "decoder.algorithm": "scl",
    },
    "polar bp": {"code": {"type": "polar", "k": 32, "n": 64}, "decoder.algorithm": "bp"},
    "one lane": {
        "code": {"type": "ldpc", "standard": "wifi", "n": 648, "rate": "1/2"},
        "decoder": {"algorithm": "min-sum", "schedule": "block-layered"},
    },
    "rayleigh": {"code": LDPC, "channel.type": "rayleigh"},
    "erased zeros": {"code": LDPC, "source": "zeros", "channel": {"type": "bec", "p": 0.4}},
}


@pytest.mark.parametrize("name", LINKS)
def test_decoding_the_frames_gives_the_errors_of_the_command(program, name):
    level = {} if "channel" in LINKS[name] else {"channel.ebn0_db": 1}
    job = {**LINKS[name], **level, "seed": 5, "frames": {"count": 150, "capture": "all"}}
    with basin.Archive(program.run(json.dumps(job), "--threads", 1)) as archive:
        stored = archive.table("frames")
        system = basin.System(job)
        frames = system.frames(range(150))
        decoded = system.decode(frames.llrs, messages=frames.messages, threads=2)
        assert stored["bit_errors"].any()
        assert (decoded.bits != frames.messages).sum(1).tolist() == stored["bit_errors"].tolist()
        assert decoded.iterations.tolist() == stored["iterations"].tolist()
    assert np.array_equal(system.encode(frames.messages), frames.words)
    agree = np.where(decoded.bits, decoded.posteriors <= 0, decoded.posteriors >= 0)
    assert (
        np.isnan(decoded.posteriors).all()
        if name in ("convolutional", "polar list")
        else agree.all()
    )


def test_llrs_are_those_of_the_words_on_the_channel():
    system = basin.System({"code": LDPC, "decoder.llr_scale": 0.5})
    frames = system.frames(range(300), sigma=0.8)
    noise = (frames.llrs * 0.8**2 / 2 - (1 - 2.0 * frames.words)) / 0.8
    assert abs(noise.mean()) < 4 / np.sqrt(noise.size)
    assert abs(noise.var() - 1) < 4 * np.sqrt(2 / noise.size)
    assert np.array_equal(system.frames([299, 7, 7], sigma=0.8).llrs, frames.llrs[[299, 7, 7]])
    assert np.array_equal(system.frames(7, sigma=0.8).words, frames.words[7])


def test_posteriors_on_a_tree_are_those_of_enumeration():
    checks = np.array([[1, 1, 1, 0, 0], [0, 0, 1, 1, 1]])
    code = {"type": "ldpc", "matrix": checks}
    system = basin.System({"code": code, "decoder": {"stop": "none", "precision": "double"}})
    messages = np.unpackbits(np.arange(8, dtype=np.uint8)[:, None], axis=1)[:, 5:]
    words = system.encode(messages)
    assert not (words @ checks.T % 2).any() and len(np.unique(words, axis=0)) == 8
    llrs = np.random.default_rng(1).normal(0, 2, (11, 5))
    weights = np.exp(-llrs @ words.T)
    exact = np.log((weights @ (1 - messages)) / (weights @ messages))
    assert np.allclose(system.decode(llrs).posteriors, exact, atol=1e-9)


def test_any_layout_of_an_array_decodes_alike():
    system = basin.System({"code": LDPC})
    llrs = system.frames(range(9), ebn0_db=1).llrs
    expected = system.decode(llrs).posteriors
    for form in llrs.tolist(), llrs.astype(np.float32), np.asfortranarray(llrs), llrs.astype(">f8"):
        assert np.array_equal(system.decode(form).posteriors, expected)
    assert np.array_equal(system.decode(llrs[::-2]).posteriors, expected[::-2])
    assert np.array_equal(system.decode(llrs[4]).posteriors, expected[4])
    hard = system.decode(llrs, posteriors=False)
    assert np.array_equal(hard.bits, expected < 0) and hard.posteriors.shape == (9, 0)
    assert system.decode(llrs[:0]).bits.shape == (0, system.k)
    assert system.frames([], ebn0_db=1).llrs.shape == (0, system.n)
    word = system.frames(0, ebn0_db=1)
    assert np.array_equal(system.decode(np.where(word.words, -np.inf, np.inf)).bits, word.messages)


def test_threads_share_one_system():
    system = basin.System({"code": TURBO})
    llrs = system.frames(range(160), ebn0_db=0).llrs
    with ThreadPoolExecutor(4) as pool:
        parts = [decoded.posteriors for decoded in pool.map(system.decode, np.split(llrs, 8))]
    assert np.array_equal(np.vstack(parts), system.decode(llrs, threads=1).posteriors)


def test_a_matrix_may_be_dense_sparse_or_lists():
    sparse = pytest.importorskip("scipy.sparse")
    with_stored_zero = sparse.csr_matrix(np.where(HAMMING, 1, 2))
    with_stored_zero.data %= 2
    for form in HAMMING == 1, HAMMING.tolist(), sparse.csc_matrix(HAMMING), with_stored_zero:
        system = basin.System({"code": {"type": "ldpc", "matrix": form}})
        assert np.array_equal(system.matrix.toarray(), HAMMING)


def test_what_converts_to_an_array_counts_as_one():
    class Frame:
        def __array__(self, *_, **__):
            return HAMMING

    system = basin.System({"code": {"type": "ldpc", "matrix": Frame()}})
    assert not (system.encode(np.eye(4)) @ HAMMING.T % 2).any()


def test_a_recording_may_be_complex():
    pairs = np.array([[0.5, -1e-7, 0, 2], [-1.5, 0, 1e20, -0.25]])
    job = {"code": {"type": "uncoded", "k": 4}, "modulation": "qpsk"}
    real, paired = (
        basin.System({**job, "channel": {"type": "file", "sigma": 1, "path": path}}).frames([0, 1])
        for path in (pairs, pairs.view(complex))
    )
    assert np.array_equal(real.llrs, paired.llrs)


def test_an_ambiguous_recording_gives_no_frames():
    system = basin.System(
        {**SMALL, "channel": {"type": "file", "sigma": 1, "path": HAMMING[0] ^ 1}}
    )
    with pytest.raises(basin.InputError, match="channel.hard_bits"):
        system.frames(0)


def test_an_interleaver_may_be_an_array():
    permutation = np.random.default_rng(2).permutation(67)
    system = basin.System({"code": {**TURBO, "interleaver": permutation}})
    assert np.array_equal(system.code_arrays["permutation"], permutation)


def test_a_polar_order_may_be_an_array():
    code = {"type": "polar", "k": 3, "n": 8, "construction": np.array([0, 1, 2, 4, 6, 5, 3, 7])}
    assert basin.System({"code": code}).code_arrays["information_positions"].tolist() == [3, 5, 7]


def test_a_recording_and_a_constellation_may_be_arrays():
    points = np.array([1 + 1j, -1 + 1j, 1 - 1j, -1 - 1j]) * 2
    frames = basin.System({"code": LDPC, "modulation.points": points}).frames(range(5), sigma=0.1)
    assert np.allclose(frames.llrs * 0.1**2 / 4, 2 - 4.0 * frames.words, atol=0.5)
    channel = {"type": "file", "content": "llrs", "path": frames.llrs, "messages": frames.messages}
    again = basin.System({"code": LDPC, "channel": channel}).frames(range(5))
    assert np.array_equal(again.llrs, frames.llrs) and np.array_equal(again.words, frames.words)


def test_a_job_may_be_text_a_file_or_an_archive_of_any_study(program):
    text = "code: {type: lte, k: 40}\nchannel.ebn0_db: 1\n"
    archive = program.run(text, "--threads", 1)
    jobs = archive, "job1.yaml", text + "study: orbits\norbits.iterations: 64"
    for job in jobs:
        assert np.array_equal(basin.System(job).frames(3).llrs, basin.System(text).frames(3).llrs)
    swept = {"code": TURBO, "sweep": {"code.k": np.array([40, 50])}}
    assert basin.System(swept, system=1).k == 50
    assert basin.System(swept, overrides={"code.k": 60}).k == 60
    with pytest.raises(basin.InputError, match="has 2 systems"):
        basin.System(swept)


@pytest.mark.parametrize("code", [LDPC, TURBO], ids=["ldpc", "turbo"])
def test_an_orbit_follows_the_decoder_and_its_tangents_follow_differences(code):
    decoder = {"precision": "double", "max_iterations": 3, "stop": "none"}
    system = basin.System({"code": code, "decoder": decoder})
    llrs = system.frames(0, ebn0_db=-1).llrs
    orbit = system.start(llrs)
    assert not orbit.state.any()
    for _ in range(3):
        orbit.step()
    assert np.array_equal(orbit.posteriors, system.decode(llrs).posteriors)
    assert np.array_equal(orbit.bits, orbit.posteriors < 0)

    def image(state):
        orbit.state = state
        orbit.step()
        return orbit.state

    state = orbit.state * 0.9
    vectors = np.random.default_rng(3).normal(size=(2, system.state_size))
    differences = [(image(state + 1e-5 * v) - image(state - 1e-5 * v)) / 2e-5 for v in vectors]
    expected = image(state)
    orbit.state = state
    assert np.allclose(orbit.step_tangent(vectors), differences, atol=1e-6)
    assert np.array_equal(orbit.state, expected)


SMALL = {"code": {"type": "ldpc", "matrix": HAMMING}}
REFUSALS = {
    r"shape \(frames, 4\)": lambda system: system.encode(np.zeros((2, 5))),
    "only 0 and 1, but found 256": lambda system: system.encode([0, 1, 256, 0]),
    "only 0 and 1, but found 0.5": lambda system: system.encode([0, 1, 0.5, 0]),
    r"not \(1, 1, 7\)": lambda system: system.decode(np.zeros((1, 1, 7))),
    "is NaN": lambda system: system.decode([[1.0] * 7] * 20 + [[1.0] * 6 + [np.nan]]),
    "expected 2 rows": lambda system: system.decode(np.zeros((2, 7)), messages=np.zeros((1, 4))),
    "integers from 0": lambda system: system.frames([-1], ebn0_db=1),
    "needs one channel value": lambda system: system.frames([0]),
    "'p' is no unit": lambda system: system.frames([0], p=0.1),
    "sigma: expected a number from": lambda system: system.frames([0], sigma=np.nan),
    "before the first step": lambda system: system.start(np.ones(7)).posteriors,
    r"state: expected the shape \(12,\)": lambda s: setattr(s.start(np.ones(7)), "state", [1]),
    "not finite": lambda system: system.start(np.ones(7)).step_tangent(np.full(12, np.inf)),
    "exposes its state": lambda _: basin.System("code: {type: uncoded, k: 1}").start([1]).state,
    "give the messages": lambda _: basin.System({**SMALL, "decoder.stop": "genie"}).decode([1] * 7),
    "^job: code.k: ": lambda _: basin.System({"code": {"type": "turbo", "k": -1}}),
    "code.matrix: expected only 0": lambda _: basin.System(SMALL, overrides={"code.matrix": [[2]]}),
    "NUL": lambda _: basin.System("code: uncoded\n\0seed: 2"),
    "absent.yaml": lambda _: basin.System("absent.yaml"),
}
WRONG_TYPES = {
    "not complex128": lambda system: system.decode(np.zeros((1, 7), complex)),
    "an Orbit cannot be copied": lambda system: copy.copy(system.start(np.ones(7))),
    "a System cannot be pickled": copy.deepcopy,
    "expected bits": lambda system: system.encode(list("0101")),
    "expected integers": lambda system: system.frames([0.5], ebn0_db=1),
    "not ebn0$": lambda system: system.frames([0], ebn0=1),
    "one number": lambda system: system.frames([0], ebn0_db=[1, 2]),
    "code.k: a job cannot hold": lambda _: basin.System({"code": {"k": object()}}),
}


@pytest.mark.parametrize("message", [*REFUSALS, *WRONG_TYPES])
def test_bad_arguments_are_refused_by_name(message):
    with pytest.raises(basin.InputError if message in REFUSALS else TypeError, match=message):
        {**REFUSALS, **WRONG_TYPES}[message](basin.System(SMALL))
