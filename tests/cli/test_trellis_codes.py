"""Trellis codes and their bound, through the program."""

import re
import shutil

import h5py
import pytest

TURBO = "code: {type: turbo, k: 6, feedback: 013, forward: 6, interleaver: %s}\n"
FRAMES = "channel: {ebn0_db: 1}\nframes: {count: 50, capture: all}\n"


def stored_permutations(archive):
    found = []
    with h5py.File(archive) as file:
        file.visititems(
            lambda name, item: found.append(list(item)) if name.endswith("permutation") else None
        )
    return found


def test_a_permutation_file_equals_the_explicit_list_and_is_archived(basin):
    (basin.folder / "pi.txt").write_bytes(b"% from MATLAB\r\n3, 6, 1\r\n5, 2, 4")
    from_file = basin.run(TURBO % "{type: file, path: pi.txt}" + FRAMES)
    listed = basin.run(TURBO % "{type: explicit, permutation: [2, 5, 0, 4, 1, 3]}" + FRAMES)
    (basin.folder / "pi.txt").unlink()
    assert basin.table(from_file, "frames") == basin.table(listed, "frames")
    assert stored_permutations(from_file) == [[2, 5, 0, 4, 1, 3]]
    assert basin.rows("replay", from_file, "--point", 0, "--frame", 3)


def test_a_bad_permutation_file_is_named_with_its_line(basin):
    (basin.folder / "pi.txt").write_text("0 1 2\n3 4 2\n")
    done = basin("check", basin.job(TURBO % "{type: file, path: pi.txt}" + FRAMES), status=2)
    assert "code.interleaver.path" in done.stderr
    assert "pi.txt: line 2: index 2 comes twice" in done.stderr


def test_check_prints_polynomials_as_text(basin):
    printed = basin("check", basin.job(TURBO % "random" + FRAMES)).stdout
    assert "feedback 1+D^2+D^3, forward D+D^2" in printed


@pytest.mark.parametrize("code", ["{type: lte, k: 64}", "{type: ccm, k: 64, maps: tm, q: 3}"])
def test_a_bound_is_the_same_on_any_number_of_threads(basin, code):
    job = f"study: bound\ncode: {code}\nchannel: {{type: rayleigh, ebn0_db: [4, 5, 6]}}\n"
    one, three = (basin.run(job, "--threads", threads) for threads in (1, 3))
    rows = basin.table(one, "bound")
    assert rows == basin.table(three, "bound")
    assert float(rows[0]["ber"]) > float(rows[1]["ber"]) > float(rows[2]["ber"]) > 0
    assert sum(int(row["events"]) for row in basin.table(one, "spectrum")) == int(rows[0]["events"])


@pytest.mark.parametrize(
    "code",
    [
        "{type: turbo, k: 8, feedback: %s, forward: %s}",
        "{type: turbo, k: 8, encoders: [{feedback: %s, forward: %s}]}",
        "{type: serial, k: 8, inner: {feedback: %s, forward: %s}}",
    ],
)
def test_notations_of_one_polynomial_are_one_system(basin, code):
    def job(*polynomials):
        return basin.job(f"code: {code % polynomials}\n{FRAMES}")

    basin("run", job(13, 6), "-o", "octal.h5", "--shard", "0/2")
    basin("run", job("1+D^2+D^3", "D+D^2"), "-o", "text.h5", "--shard", "1/2")
    basin("merge", "-o", "both.h5", "octal.h5", "text.h5")
    basin("run", job("1+D^2+D^3", 6), "-o", "octal.h5")
    assert basin.table("both.h5", "frames") == basin.table("octal.h5", "frames")
    for mirrored in [("1+D+D^3", 6), (13, "1+D")]:
        assert (
            "they differ in code." in basin("run", job(*mirrored), "-o", "both.h5", status=2).stderr
        )


def test_a_feedback_notation_that_moves_the_forward_polynomial_is_another_system(basin):
    job = "code: {type: turbo, k: 8, feedback: %s, forward: 2}\n" + FRAMES
    padded = basin.run(job % 6)
    refused = basin("run", basin.job(job % "1+D"), "-o", padded, status=2)
    assert "code.feedback (6 vs 1+D)" in refused.stderr


def test_a_frames_job_gives_its_bound_and_the_bound_its_frames(basin):
    job = TURBO % "random" + FRAMES
    bound = basin.run(job + "decoder: {llr_scale: 3}", "--set", "study=bound")
    frame = ["--point", 0, "--frame", 3]
    assert "--set study=frames" in basin("replay", bound, *frame, status=2).stderr
    replayed = basin.rows("replay", bound, *frame, "--set", "study=frames")
    assert replayed == basin.rows("replay", basin.run(job), *frame)


@pytest.mark.parametrize(
    ("encoder", "wanted"),
    [
        ("outer: {forward: [7, 5]}", "code.outer.feedback"),
        ("outer: {forward: [7, 5], systematic: false}", "code.outer.feedback"),
        ("outer: {feedback: 1, forward: [7, 5]}", "code.outer.systematic"),
        ("outer: {feedback: 13}", "code.outer.forward"),
        ("inner: {feedback: 3, systematic: false}", "code.inner.forward"),
        ("inner: {forward: 15}", "code.inner.feedback"),
    ],
)
def test_half_an_encoder_is_not_completed_from_the_default_one(basin, encoder, wanted):
    job = basin.job(f"code: {{type: serial, k: 100, {encoder}}}\n{FRAMES}")
    assert f"give {wanted} too" in basin("check", job, status=2).stderr


@pytest.mark.parametrize(
    "encoder",
    ["{feedback: 1, forward: [7, 5], systematic: false}", "{forward: 5}", "{feedback: 1+D+D^2}"],
)
def test_an_outer_encoder_of_rate_one_half_gives_412_bits(basin, encoder):
    job = basin.job(f"code: {{type: serial, k: 100, outer: {encoder}}}\n{FRAMES}")
    assert re.search(r"\b412\b", basin("check", job).stdout)


def test_a_stored_sweep_over_half_an_encoder_keeps_its_defaults(basin):
    """The first release made this archive. Its stored job names no feedback for one system."""
    old = shutil.copy(basin.root / "tests" / "archives" / "serial-defaults.h5", basin.folder)
    assert "32 items" in basin("verify", old).stdout
    basin("run", old, "--set", "frames.count=24")
    whole = basin.run(
        "code: {type: serial, k: 8, outer: {feedback: 7, forward: [7, 5], systematic: true}}\n"
        "channel: {ebn0_db: -2}\nframes: {count: 24}\n"
    )
    assert (
        basin.table(old, "rates")[0]["bit_errors"] == basin.table(whole, "rates")[0]["bit_errors"]
    )
