"""Decoders of one's own as shared objects."""

import hashlib
import math
import shutil
from pathlib import Path

import basin
import basin.plots
import numpy as np
import pytest

LDPC = "code: {type: ldpc, n: 96, dv: 3, dc: 6}\n"
FRAMES = LDPC + "channel.ebn0_db: [1, 3]\ndecoder.precision: double\nframes.count: 1500\n"
REPETITION = "code: {type: plugin, k: 16, n: 48}\nchannel.ebn0_db: 2\n"
ONE = ("--threads", 1)


def test_min_sum_restated_gives_the_built_in_counts_on_two_ranks(program, plugin):
    sweep = FRAMES + "sweep: {decoder.%s: [0.75, 1]}"
    built_in = program.run(sweep % "extrinsic_scale", "--set", "decoder.algorithm=min-sum", *ONE)
    own = program.run(sweep % "settings.scale", "--plugin", plugin("min_sum"), *ONE, ranks=2)
    for table in "rates", "patterns":
        expected, found = (program.table(archive, table) for archive in (built_in, own))
        assert [list(row.values()) for row in found] == [list(row.values()) for row in expected]
        assert len(found) >= 4


@pytest.mark.parametrize(
    ("study", "table", "column"),
    [
        (
            "channel.ebn0_db: -1\norbits.bifurcations: false\n"
            "orbits: {frames: [0, 1], transient: 5, iterations: 64}",
            "orbits",
            "lyapunov",
        ),
        (
            "channel.ebn0_db: 3\nlifetime: {samples: 200}\ndecoder.max_iterations: 50",
            "lifetime",
            "tau",
        ),
    ],
)
def test_min_sum_restated_has_the_built_in_dynamics(program, plugin, study, table, column):
    job = LDPC + f"study: {table}\n{study}\ndecoder.precision: double\n"
    built_in = program.run(job + "decoder.algorithm: min-sum", *ONE)
    own = program.run(job, "--plugin", plugin("min_sum"), *ONE)
    expected, found = (basin.Archive(path).table(table)[column] for path in (built_in, own))
    assert np.all(expected > 0.01) and np.allclose(found, expected, rtol=0.01)


@pytest.mark.parametrize(("macros", "factor"), [((), 2), (("TANGENT_FACTOR=3",), 6)])
def test_a_known_exponent_comes_from_differences_or_from_own_tangents(plugin, macros, factor):
    job = REPETITION + "study: orbits\norbits: {frames: 0, iterations: 2000, bifurcations: false}"
    archive = basin.run(job, plugin=plugin("repetition", "LOGISTIC", *macros), threads=1)
    assert archive.table("orbits")["lyapunov"][0] == pytest.approx(math.log(factor), abs=0.01)


@pytest.mark.parametrize("source", ["random", "zeros"])
def test_an_own_encoder_gives_the_closed_form_of_repetition(plugin, source):
    job = REPETITION + f"frames.count: 4000\nsource: {source}"
    rates = basin.run(job, plugin=plugin("repetition"), threads=2).table("rates")
    exact = math.erfc(math.sqrt(10**0.2)) / 2
    assert abs(rates["ber"][0] - exact) < 4 * math.sqrt(exact / 64000)
    assert rates["mean_iterations"][0] == 1


@pytest.mark.parametrize("kind", ["plugin", "decoder"])
def test_the_floor_of_an_own_decoder_is_the_closed_form(plugin, kind):
    job = {"study": "floor", "code": {"type": "uncoded", "k": 16}, "channel.sigma": 0.15}
    own = {"plugin": plugin("repetition"), "decoder": lambda llrs: llrs < 0}[kind]
    floor = basin.run(job, threads=1, **{kind: own}).table("floor")
    exact = 16 * math.erfc(1 / 0.15 / math.sqrt(2)) / 2
    standard_error = (floor["fer_high"][0] - floor["fer_low"][0]) / 3.92
    assert floor["converged"][0] and abs(floor["fer"][0] - exact) < 4 * standard_error


def test_a_plugin_is_given_every_column_of_a_rate_matched_code(plugin):
    code = {"type": "ldpc", "standard": "nr", "k": 40, "n": 120, "crc": "crc16"}
    job = {"code": code, "decoder": {"algorithm": "min-sum", "precision": "double"}}
    built_in, own = basin.System(job), basin.System(job, plugin=plugin("min_sum"))
    llrs = built_in.frames(range(40), ebn0_db=4).llrs
    assert np.allclose(own.decode(llrs).posteriors, built_in.decode(llrs).posteriors)


def test_a_plugin_is_given_the_permutation(plugin):
    order = np.random.default_rng(1).permutation(40)
    job = {"code": {"type": "turbo", "k": 40, "feedback": 13, "forward": 15, "interleaver": order}}
    system = basin.System(job, plugin=plugin("repetition", "SHOWS_PERMUTATION"))
    assert np.array_equal(system.decode(np.ones(system.n)).posteriors, order)


def test_a_plugin_shares_a_sweep_with_a_built_in_decoder(program, plugin):
    job = FRAMES + "decoder.max_iterations: 5\nsweep: {decoder.algorithm: [min-sum, plugin]}"
    option = "--plugin", plugin("min_sum")
    archive = program.run(job, *option, *ONE)
    errors = [row["bit_errors"] for row in program.table(archive, "rates")]
    assert errors[:2] == errors[2:]
    legend = basin.plots.plot(archive, kind="fer").legends[0]
    assert [text.get_text() for text in legend.get_texts()] == ["min-sum", "my-min-sum"]
    replay = "replay", archive, "--frame", 1, "--point"
    built_in, own = program.rows(*replay, 0), program.rows(*replay, 2, *option)
    assert [row["bit_errors"] for row in own] == [row["bit_errors"] for row in built_in]
    assert "built-in" in program(*replay, 0, *option, status=2).stderr
    assert program.rows(*replay, 0, *option, "--accept-plugin") == own


def test_an_archive_names_its_plugin_and_never_loads_it(program, plugin):
    shutil.copy(plugin("min_sum"), "mine.so")
    digest = hashlib.sha256(Path("mine.so").read_bytes()).hexdigest()
    for shard in 0, 1:
        program.run(FRAMES, "--plugin", "mine.so", "--shard", f"{shard}/2", *ONE)
    program("merge", "-o", "a.h5", "job1.h5", "job2.h5")
    record = basin.Archive("a.h5").job["decoder"]["plugin"]
    assert record == {"name": "my-min-sum", "kind": "step", "sha256": [digest]}
    assert [row["frames"] for row in program.table("a.h5", "rates")] == ["1500", "1500"]
    program("plot", "a.h5", "-o", "a.png")

    assert "recomputed  nothing: the decoder my-min-sum" in program("verify", "a.h5").stdout
    assert "recomputed  ok" in program("verify", "a.h5", "--plugin", "mine.so").stdout
    asking = program.job(FRAMES + "decoder.algorithm: plugin")
    replay = "replay", "a.h5", "--point", 0, "--frame", 0
    own_code = program.job(REPETITION + "decoder.settings.scale: 1")
    for command in ("run", "a.h5"), ("run", own_code), replay, ("run", asking), ("check", asking):
        assert "--plugin FILE" in program(*command, status=2).stderr
    assert digest in program("check", asking, "--plugin", "mine.so").stdout
    for command in ("verify", "a.h5"), replay:
        assert "not the one" in program(*command, "--plugin", plugin("gdbf"), status=2).stderr


@pytest.mark.parametrize("job", ["job1.yaml", "job1.h5"])
def test_another_plugin_resumes_only_when_accepted(program, plugin, job):
    first, second = plugin("repetition"), plugin("repetition", "SIGN=2")
    archive = program.run(REPETITION, "--plugin", first, *ONE)
    before = archive.read_bytes()
    extend = "run", job, "--set", "frames.count=3000", "--plugin", second, *ONE
    assert "--accept-plugin" in program(*extend, status=2).stderr
    assert archive.read_bytes() == before
    program(*extend, "--accept-plugin")
    program(*extend)
    digests = [hashlib.sha256(path.read_bytes()).hexdigest() for path in (first, second)]
    assert basin.Archive(archive).job["decoder"]["plugin"]["sha256"] == digests
    assert program.table(archive, "rates")[0]["frames"] == "3000"


def test_the_digest_is_sha256_at_every_length_of_the_last_block(plugin):
    for padding in range(65):
        contents = plugin("repetition").read_bytes() + bytes(padding)
        Path(f"{padding}.so").write_bytes(contents)
        settings = basin.System(REPETITION, plugin=f"{padding}.so").settings
        assert settings["decoder.plugin.sha256"] == [hashlib.sha256(contents).hexdigest()]


def test_a_plugin_built_again_is_loaded_again(plugin):
    systems = []
    for sign in 1, 2, 3:
        Path("mine.so").unlink(missing_ok=True)
        shutil.copy(plugin("repetition", f"SIGN={sign}"), "mine.so")
        systems.append(basin.System(REPETITION, plugin="mine.so"))
    assert [system.decode(np.ones(48)).posteriors[0] for system in systems] == [3, 6, 9]


@pytest.mark.parametrize(
    ("job", "variant", "message"),
    [
        (REPETITION, ["repetition", "VERSION=99"], "version 99"),
        (REPETITION, ["repetition", "basin_plugin_entry=other"], "does not define"),
        (REPETITION, ["repetition", "NONLINEAR"], "not linear"),
        (REPETITION + "study: orbits", ["repetition"], "needs an iterative decoder"),
        (
            REPETITION + "decoder: {algorithm: plugin, stop: syndrome}",
            ["repetition"],
            "which repetition is not",
        ),
        (REPETITION, ["gdbf"], "gdbf: needs a code with a parity-check matrix"),
        (FRAMES + "decoder.settings.treshold: 1", ["gdbf"], "'treshold'; it takes threshold"),
        (FRAMES + "decoder.settings.threshold: 101", ["gdbf"], "from -100 to 100"),
        (
            FRAMES + "decoder: {algorithm: plugin, schedule: layered}",
            ["gdbf"],
            "algorithm is plugin",
        ),
        (LDPC + "study: exit\nchannel.ebn0_db: 1", ["gdbf"], "ensemble"),
    ],
)
def test_what_does_not_fit_is_refused_before_any_work(program, plugin, job, variant, message):
    done = program("run", program.job(job), "--plugin", plugin(*variant), status=2)
    assert message in done.stderr and not Path("job1.h5").exists()


def test_own_settings_are_refused_with_a_built_in_decoder(program):
    message = program("check", program.job(FRAMES + "decoder.settings.scale: 1"), status=2).stderr
    assert "decoder.algorithm is sum-product; it applies to plugin" in message


def test_a_file_that_is_no_plugin_is_refused(program):
    job = program.job(REPETITION)
    assert "cannot be loaded" in program("run", job, "--plugin", job, status=2).stderr
    assert "libm.so.6" in program("run", job, "--plugin", "libm.so.6", status=2).stderr


def test_a_posterior_of_nan_is_a_failure_and_no_result(plugin):
    faulty = plugin("repetition", "GIVES_NAN")
    with pytest.raises(basin.RunError, match="repetition gave a posterior that is NaN"):
        basin.run(REPETITION, "a.h5", plugin=faulty, threads=1)
    with pytest.warns(basin.IncompleteWarning):
        assert not basin.Archive("a.h5").has("rates")
    with pytest.raises(basin.RunError, match="NaN"):
        basin.System(REPETITION, plugin=faulty).decode(np.ones(48))
    assert basin.System(REPETITION, plugin=plugin("repetition")).decode(np.ones(48)).iterations == 1
