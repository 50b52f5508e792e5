"""show, replay and list."""

import json
import re
import shutil

import h5py
import numpy as np
import pytest

JOB = """
name: waterfall
code: {type: turbo, k: 40, feedback: 13, forward: 15, interleaver: random}
channel: {ebn0_db: [0.1, 2]}
decoder: {max_iterations: 20, stop: genie}
frames: {count: 40, capture: all}
sweep: {decoder.llr_scale: [3, 1]}
"""
HOSTILE = '=1+1,"q" <script>$_%|\\x'


def test_csv_and_json_hold_the_stored_bits(basin):
    path = basin.run(JOB)
    rows = basin.table(path, "frames")
    objects = json.loads(basin("show", path, "frames", "--format", "json").stdout)
    assert list(rows[0])[:4] == list(objects[0])[:4]
    assert list(rows[0])[:4] == ["point", "decoder.llr_scale", "ebn0_db", "frame"]
    assert [rows[-1][key] for key in list(rows[0])[:4]] == ["3", "1", "2", "39"]
    with h5py.File(path) as archive:
        stored = archive["tables/frames/entropy"][:].tolist()
    assert [float(row["entropy"]) for row in rows] == [row["entropy"] for row in objects] == stored
    assert "correct" in {row["outcome"] for row in objects}
    main = json.loads(basin("show", path, "--format", "json").stdout)
    assert list(main) == ["rates", "convergence"] and main["convergence"][-1]["up_to"] == "inf"


def test_convergence_has_a_block_for_each_system(basin):
    path = basin.run(JOB)
    counts = [row["frames"] for row in basin.table(path, "convergence")]
    blocks = basin("show", path, "convergence").stdout.split("\n\n")[1:]
    for block, scale, first in zip(blocks, (3, 1), (0, 8), strict=True):
        caption, heading, *lines = (re.split(r"\s\s+", line) for line in block.splitlines())
        assert caption[0].endswith(f"decoder.llr_scale = {scale}") and heading[1:] == ["0.1", "2"]
        assert lines == [
            [label, counts[first + i], counts[first + 4 + i]]
            for i, label in enumerate(["n <= 5", "5 < n <= 10", "10 < n <= 20", "20 < n"])
        ]
    assert "$5 < n \\leq 10$" in basin("show", path, "convergence", "--format", "latex").stdout


def test_rounded_formats_agree_with_the_exact_one(basin):
    path = basin.run(JOB)
    exact = [float(cell) for row in basin.table(path, "rates") for cell in row.values()]
    lines = basin("show", path, "rates").stdout.splitlines()[1:]
    assert len({len(line) for line in lines}) == 1
    markdown = basin("show", path, "rates", "--format", "markdown").stdout.splitlines()
    for cells in (" ".join(lines[1:]).split(), " ".join(markdown[2:]).replace("|", "").split()):
        assert [float(cell) for cell in cells] == pytest.approx(exact, rel=5e-3)


def test_swept_maps_are_printed_compactly_and_can_be_replayed(basin):
    path = basin.run(JOB.replace("decoder.llr_scale: [3, 1]", "decoder.stop: [none, {zed: 0.06}]"))
    assert [row["decoder.stop"] for row in basin.table(path, "rates")][1:3] == [
        "none",
        "{zed: 0.06}",
    ]
    last = basin.table(path, "frames")[-1]
    replayed = basin.rows("replay", path, "--point", 3, "--frame", 39)
    assert len(replayed) == int(last["iterations"]) < 20


def test_a_hostile_name_stays_text(basin):
    basin.run(JOB, "--set", f"name={json.dumps(HOSTILE)}")

    def listed(form):
        return basin("list", ".", "--format", form).stdout

    assert json.loads(listed("json"))[0]["name"] == HOSTILE
    assert basin.rows("list", ".")[0]["name"] == "'" + HOSTILE
    assert r'=1+1,"q" &lt;script&gt;\$\_%\|\\x' in listed("markdown")
    assert r"\textless{}script\textgreater{}\$\_\%\textbar{}\textbackslash{}x" in listed("latex")


def test_file_names_cannot_break_json_or_steer_a_terminal(basin):
    basin.run(JOB).rename(basin.folder / "caf\udce9\x1b[2J.h5")
    assert (
        json.loads(basin("list", ".", "--format=json").stdout)[0]["file"] == "caf\ufffd\x1b[2J.h5"
    )
    assert "\x1b" not in basin("list", ".").stdout


def test_show_follows_the_file_and_not_the_study(basin):
    path = basin.run(JOB)
    with h5py.File(path, "r+") as archive:
        archive.attrs["study"] = np.bytes_("retired")
        archive["tables/rates"].attrs["columns"] = np.array([b"point", b"fer"])
    assert list(basin.table(path, "rates")[0]) == ["point", "decoder.llr_scale", "ebn0_db", "fer"]


def test_the_shown_job_is_the_same_job(basin):
    path = basin.run(JOB)
    content = path.read_bytes()
    for form in ("text", "json"):
        basin("run", basin.job(basin("show", path, "job", "--format", form).stdout), "-o", path)
    assert path.read_bytes() == content


@pytest.mark.parametrize(
    ("code", "stored", "override"),
    [
        ("{type: lte, k: 40}", "precision: double", "precision=single"),
        ("{type: lte, k: 40}", "precision: single", "precision=double"),
        ("{type: lte, k: 40}", "precision: double, llr_limit: 9", "precision=single"),
        ("{type: lte, k: 40}", "algorithm: max-log", "algorithm=map"),
        ("{type: ldpc, n: 24, dv: 3, dc: 6}", "algorithm: min-sum", "algorithm=sum-product"),
        ("{type: product, rows: [7, 4]}", "fallback: extrinsic", "fallback=soft"),
    ],
)
def test_replay_with_an_override_equals_a_run_with_it(basin, code, stored, override):
    job = f"code: {code}\nchannel: {{ebn0_db: 8}}\nframes.count: 1\ndecoder: {{{stored}}}"
    frame, change = ["--point", 0, "--frame", 0], ["--set", f"decoder.{override}"]
    replayed = basin.rows("replay", basin.run(job), *frame, *change)
    assert replayed == basin.rows("replay", basin.run(job, *change), *frame)


def test_replay_equals_the_stored_trajectory_and_takes_settings(basin):
    path = basin.run(JOB)
    frame = next(r["frame"] for r in basin.table(path, "frames") if r["iterations"] == "20")
    stored = [r for r in basin.table(path, "trajectories") if r["frame"] == frame]
    replay = ["replay", path, "--frame", frame, "--point"]
    rows = basin.rows(*replay, 0)
    assert len(rows) == 20 and all(a.items() <= b.items() for a, b in zip(rows, stored))
    longer = basin.rows(*replay, 0, "--set=decoder.max_iterations=30", "--set=decoder.stop=none")
    assert len(longer) == 30 and longer[:20] == rows
    double = basin.rows(*replay, 0, "--set", "decoder.precision=double")[0]["entropy"]
    assert double != rows[0]["entropy"]
    assert float(double) == pytest.approx(float(rows[0]["entropy"]), rel=1e-3)
    moved = basin.rows(*replay, 0, "--set=channel.ebn0_db=2", "--set=decoder.llr_scale=1")
    assert moved == basin.rows(*replay, 3)


def test_bad_requests_say_what_would_work(basin):
    path = basin.run(JOB)
    for arguments, words in [
        (["show", path, "rate"], "rates, "),
        (["show", path, "--format", "xml"], "csv"),
        (["show", "missing.h5"], "No such file"),
        (["replay", path, "--point=4", "--frame=0"], "0 to 3"),
        (["replay", path, "--point=0"], "--frame"),
        (["replay", path, "--point=0", "--frame=0", "--set=channel.ebn0_db=[1,2]"], "single"),
        (["list", path], "not a folder"),
        (["list", "missing"], "No such file"),
        (["list", ".", "--since", "May"], "YYYY-MM-DD"),
        (["merge", path], "-o"),
    ]:
        done = basin(*arguments, status=2)
        assert words in done.stderr and not done.stdout


def test_list_filters_and_passes_over_bad_files(basin):
    turbo = basin.run(JOB)
    plain = basin.run("{name: plain, code: {type: uncoded, k: 8}, channel: {ebn0_db: 1}}")
    (basin.folder / "empty.h5").touch()
    (basin.folder / "below").mkdir()
    shutil.copy(plain, basin.folder / "below" / "copy")

    def files(*filters):
        return [row["file"] for row in basin.rows("list", basin.folder, *filters)]

    row = basin.rows("list", ".")[0]
    facts = [row[key] for key in ("name", "code", "study", "points", "frames", "state")]
    assert facts == ["waterfall", "turbo", "frames", "4", "160", "complete"]
    assert "empty.h5 is empty" in basin("list", ".").stderr
    assert files("--name", "WATER") == files("--code", "t*") == [turbo.name]
    assert files("--code", "uncoded", "-r") == ["below/copy", plain.name]
    assert files("--owner", row["owner"], "--since", row["date"][:10]) == [turbo.name, plain.name]
    for nothing in ("--state=incomplete", "--study=orbits", "--owner=?*x9", "--since=9999-01-01"):
        assert files(nothing) == []


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("decoder.stop=genie", "At every point, decoder.stop"),
        ("decoder.stop={genie: true, zed: 0.1}", "At every point, decoder.stop"),
        ("sweep.decoder.stop=[oracle, none, genie]", "At point 0 to 1, point 4 to 5, decoder.stop"),
        ("frames.compare_rules=[{zed: 0.1}, oracle]", "In the table stopping"),
        ("decoder.stop={zed: 0.1}", None),
    ],
)
def test_results_that_used_the_sent_message_are_marked(basin, setting, words):
    job = "{code: {type: lte, k: 40}, channel: {ebn0_db: [0, 1]}, frames: {count: 16}}"
    path = basin.run(job, "--set", setting)
    for said in (basin("show", path).stdout, basin("show", path, "--format", "csv").stderr):
        assert ("used the sent message" in said) == bool(words)
        assert not words or words in said


def test_replay_lays_a_swept_group_over_the_rest_of_the_job(basin):
    path = basin.run("""
code: {k: 40}
channel: {ebn0_db: -1}
decoder: {max_iterations: 3, llr_scale: 2}
frames: {count: 1, capture: all}
sweep: {code: [lte, {type: umts, seed: 5}], decoder: [{precision: double}, {algorithm: max-log}]}
""")
    stored = basin.table(path, "trajectories")
    for point in range(4):
        replayed = basin.rows("replay", path, "--point", point, "--frame", 0)
        expected = [row["entropy"] for row in stored if row["point"] == str(point)]
        assert [row["entropy"] for row in replayed] == expected
