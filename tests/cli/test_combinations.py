"""Features that are tested alone elsewhere, where they meet."""

from math import erfc, sqrt

import pytest

UNCODED = "code: {type: uncoded, k: 8}\nchannel: {ebn0_db: 12}\n"


def test_an_error_target_warns_where_the_default_count_can_end_the_point(basin):
    job = basin.job(UNCODED + "frames: {errors: 50}")
    warning = "warning: frames.count is not set, so a point ends after 1000 frames"
    assert warning in basin("check", job).stdout
    assert basin("run", job, "--threads", 1).stderr.count(warning) == 1
    for change in ["frames.count=1000", "frames.errors=null", "study=floor"]:
        assert "warning" not in basin("check", job, "--set", change).stdout


def test_floor_takes_every_key_of_a_frames_job(basin):
    frames = "{count: 9, errors: 2, capture: all, max_captured: 5, compare_rules: [genie]}"
    assert (
        "points: 1" in basin("check", basin.job(f"study: floor\n{UNCODED}frames: {frames}")).stdout
    )


def test_the_bound_counts_no_error_in_the_crc(basin):
    """Its events of input weight 1 are the words of the longer code, encoded one by one."""
    k, crc, sigma = 10, 6, 0.8
    code = "code: {type: turbo, feedback: 7, forward: 5, k: %d, crc: %s}\n"
    singles = "".join("0" * i + "1" + "0" * (k + crc - 1 - i) + "\n" for i in range(k))
    words = basin("encode", basin.job(code % (k + crc, "none")), input=singles).stdout.split()
    fer = sum(erfc(sqrt(word.count("1") / 2) / sigma) / 2 for word in words)
    job = "study: bound\nbound: {max_input_weight: 1, max_distance: 60}\n" + code % (k, "crc6")
    [row] = basin.table(basin.run(job + f"channel: {{sigma: {sigma}}}"), "bound")
    assert float(row["fer"]) == pytest.approx(fer, rel=1e-6)
    assert float(row["ber"]) == pytest.approx(fer / k, rel=1e-6)


def test_an_event_is_replayed_only_on_the_frame_that_it_was_made_for(basin):
    archive = basin.run("study: floor\n" + UNCODED)
    event = ["replay", archive, "--point", 0, "--event", 0, "--set"]
    for change in ["source=zeros", "seed=2", "code.k=9", "modulation.type=qpsk"]:
        assert f"cannot change {change.split('=')[0]}" in basin(*event, change, status=2).stderr
    assert basin.rows(*event, "decoder.precision=double")[-1]["bit_errors"] == "1"


@pytest.mark.parametrize(
    "system, choice",
    [
        ("code: {type: polar, n: 16, k: 8}", "decoder.algorithm scl"),
        ("code: {type: lte, k: 40}\ndecoder: {precision: int16}", "decoder.precision int16"),
    ],
)
def test_a_study_names_the_choice_of_decoder_that_it_cannot_use(basin, system, choice):
    job = basin.job("study: lifetime\nchannel: {ebn0_db: 1}\n" + system)
    assert choice in basin("check", job, status=2).stderr


@pytest.mark.parametrize(
    "change, choices", [("decoder.bits.channel=4", "int16|int8"), ("channel.p=0.1", "bsc|bec")]
)
def test_an_unused_key_is_said_to_apply_wherever_it_does(basin, change, choices):
    job = basin.job("code: {type: ldpc, n: 12, dv: 3, dc: 6}\nchannel: {type: awgn}")
    refusal = basin("check", job, "--set", change, status=2).stderr
    assert set(refusal.split("it applies to ")[1].strip().split("|")) == set(choices.split("|"))


def test_another_family_drops_the_keys_that_only_its_standards_have(basin):
    job = basin.job("code: {type: lte, k: 40, rate: 0.5}\nchannel: {ebn0_db: 1}")
    changes = ["code.type=ldpc", "code.n=24", "code.dv=3", "code.dc=6"]
    assert "\nn: 24\n" in basin("check", job, *(f"--set={change}" for change in changes)).stdout
