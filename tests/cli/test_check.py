"""Jobs as users write them, seen through `basin check`."""

import json
import subprocess

import pytest

UNCODED = "code: {type: uncoded, k: 8}\nchannel: {ebn0_db: 1}\n"
TURBO = "code: {type: turbo, k: 64, feedback: 13, forward: 15}\nchannel: {ebn0_db: 1}\n"
CLEAN = """\
name: night
code:
  type: turbo
  k: 64
  encoders:
    - {feedback: 13, forward: 15}
    - {feedback: 13, forward: 17}
channel:
  ebn0_db: [-1, 0.5]
"""


def options(overrides):
    return [word for override in overrides for word in ("--set", override)]


def check(basin, text, *overrides):
    job = basin.folder / "job.yaml"
    job.write_bytes(text if isinstance(text, bytes) else text.encode())
    return json.loads(basin("check", job, "--format", "json", *options(overrides)).stdout)


def swept(basin, text, *overrides):
    return [list(system["swept"].values()) for system in check(basin, text, *overrides)["systems"]]


def refusal(basin, text, *overrides):
    (basin.folder / "job.yaml").write_text(text, encoding="utf-8")
    done = basin("check", "job.yaml", *options(overrides), status=2)
    assert done.stdout == ""
    assert done.stderr.count("\n") == 1
    return done.stderr


SAME_AS_CLEAN = {
    "mark": CLEAN.encode("utf-8-sig"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "latin-1": ("# Müller\n" + CLEAN).encode("latin-1"),
    "document marks": "%YAML 1.1\n---\n" + CLEAN + "...\n---\n",
    "merge key": CLEAN.replace("- {f", "- &a {f", 1).replace("- {feedback: 13", "- {<<: *a"),
    "pasted minus": CLEAN.replace("-1", "\u22121"),
    "spelling": CLEAN.replace("turbo", "Turbo").replace("ebn0_db", "EbN0-dB"),
    "dotted key": CLEAN.replace("channel:\n  ", "channel."),
    "empty group": CLEAN + "decoder:\n",
    "shorthand": CLEAN + "code.interleaver: random\n",
    "leading zero": CLEAN.replace("13", "013"),
    "quoted octal": CLEAN.replace("13", '"13"'),
    "python octal": CLEAN.replace("13", "0o13"),
}


@pytest.mark.parametrize("form", SAME_AS_CLEAN)
def test_other_forms_of_a_file_give_the_same_job(basin, form):
    assert check(basin, SAME_AS_CLEAN[form]) == check(basin, CLEAN)


@pytest.mark.parametrize(
    ("override", "expected"),
    [
        ("frames.count=1e9", 10**9),
        ("frames.count=1_000_000", 10**6),
        ("frames.count=1.0E+6", 10**6),
        ("channel.rate=1/3", 1 / 3),
        ("channel.type=AWGN", "awgn"),
        ("decoder.algorithm=max_log", "max-log"),
        ("code.seed=010", 10),
        ("channel.ebn0_db={from: 0, to: 0.3, step: 0.1}", [0, 0.1, 0.2, 0.3]),
        ("channel.ebn0_db={from: 0.3, to: -0.35, step: -0.3}", [0.3, 0, -0.3]),
        ("channel.ebn0_db={from: 1.1, to: 0.7, step: 0.2}", [1.1, 0.9, 0.7]),
        ("channel.ebn0_db={from: 100, to: 100.003, step: 1e-3}", [100, 100.001, 100.002, 100.003]),
        ("channel.ebn0_db={from: 2, to: 2, step: 1}", [2]),
    ],
)
def test_values_mean_the_obvious(basin, override, expected):
    group, key = override.split("=")[0].split(".")
    assert check(basin, TURBO, override)["job"][group][key] == expected


def alias_bomb():
    levels = [f"l{i}: &l{i} [{', '.join([f'*l{i - 1}'] * 9)}]" for i in range(1, 12)]
    return "\n".join(["l0: &l0 x", *levels])


REFUSED = [
    ("decoder:\n  max_iteration: 8", "job.yaml:4: decoder.max_iteration: unknown key; did you"),
    ("decoder: {max_iteration: 8}", "did you mean decoder.max_iterations?"),
    ("decoder: {iterations: 8}", "did you mean decoder.max_iterations?"),
    ("max_iterations: 8", "did you mean decoder.max_iterations?"),
    ("code.interleaver.seed: 4", "did you mean code.seed?"),
    ("code.interleaver.cols: 4", "unknown key; did you mean code.interleaver.columns?"),
    ("decoder.scaling: 4", "did you mean decoder.llr_scale or decoder.extrinsic_scale?"),
    ("frames.max_errors: 4", "did you mean frames.errors?"),
    ("ebn0: 4", "did you mean channel.ebn0_db?"),
    ("count: 4", "did you mean frames.count?"),
    ("code.zzz: 4", "unknown key; 'basin keys' lists them all"),
    ("nothing.like.this: 4", "unknown key; 'basin keys' lists them all"),
    ("sweeps: {seed: [1, 2]}", "did you mean sweep?"),
    ("seed: 1\nseed: 2", "job.yaml:4: seed: duplicate key, given twice (first at job.yaml:3)"),
    ("code.k: 9", "job.yaml:3: code.k: duplicate key, given twice (first at job.yaml:1)"),
    ("frames:\n\tcount: 5", "job.yaml:4: a tab indents this line"),
    ("frames:\n  count: 5\n\terrors: 5", "job.yaml:5: a tab indents this line"),
    ("seed:\u00a01\nsource: zeros", "line 3 has a no-break space"),
    ("frames:\n\u00a0\u00a0count: 5", "replace its no-break spaces"),
    ("```", "job.yaml:3: remove the ``` lines"),
    ("\nname: \x01", "job.yaml:4: control characters"),
    ("channel.rate: 0,5", "job.yaml:3: channel.rate: expected a finite number, not '0,5': write"),
    ("decoder: {llr_scale: 0,5}", "write decimals with a point"),
    ("decoder: {llr_scale:2}", "a colon and a space"),
    ("channel.rate: .nan", "channel.rate: expected a finite number, not '.nan'"),
    ("frames.count: 2.5", "frames.count: expected a whole number"),
    ("frames.count: 0", "frames.count: expected a whole number from 1 to"),
    ("frames: 1000", "frames: expected a map such as {count: ...}"),
    ("frames: {count: [1", "not valid YAML"),
    ("decoder.llr_scale: [1, 3]", "write 'sweep: {decoder.llr_scale: [...]}'"),
    ("study: frame", "did you mean 'frames'?"),
    ("code.feedback: 13", "job.yaml:3: code.feedback: not used when code.type is uncoded"),
    ("decoder.control.alpha: 0.9", "not used when code.type is uncoded"),
    ("code.rate: 1/2", "not used when code.type is uncoded, which takes k, type, seed, crc\n"),
    ("decoder.p: 2", "which takes stop, max_iterations, precision, llr_scale\n"),
    ("code.interleaver.s: 3", "not used when code.type is uncoded"),
    ("orbits.transient: 5", "orbits.transient: not used when study is frames"),
    ("study: lifetime\ndecoder.stop: genie", "decoder.stop: not used when study is lifetime"),
    ("channel.k_factor: 3", "not used when channel.type is awgn; it applies to rician"),
    ("channel.type: rician", "channel.k_factor: required with channel.type=rician"),
    ("sweep: {channel.k_factor: [1, 2]}", "sweep: channel.k_factor: not used when"),
    ("sweep: {channel.ebn0_db: [1, 2]}", "give it a list or a range under channel"),
    ("sweep: {channel: [{sigma: 1}]}", "channel.sigma cannot be swept"),
    ("sweep: {study: [frames, orbits]}", "--set study="),
    ("sweep: {seed: []}", "sweep: seed: expected a list of 1 to"),
    ("sweep: {seed: {from: 0, to: 1, step: 0}}", "step of a range must not be 0"),
    ("sweep: {seed: {from: 0, to: 5, step: -1}}", "leads away from 5"),
    ("sweep: {seed: {from: 0, to: 5, stpe: 1}}", "did you mean 'step'?"),
    ("sweep: {seed: {from: 0, to: 1e12}}", "the limit is 100000"),
    ("sweep: {seed: &a {from: 1, to: 999}, code.k: *a}", "998001 combinations; the limit is"),
    ("---\nseed: 2", "job.yaml:4: a second YAML document"),
    ("name: &a [*a]", "alias *a has no complete anchor"),
    ("name: !include x", "tag !include"),
    ('name: "a\\0b"', "a character that text cannot hold"),
    ("name: " + "[" * 100000, "nested deeper than the limit"),
    (alias_bomb(), "aliases expand to more than the limit"),
]


@pytest.mark.parametrize(("lines", "words"), REFUSED, ids=[case[0][:40] for case in REFUSED])
def test_bad_jobs_are_refused_with_the_cause(basin, lines, words):
    assert words in refusal(basin, UNCODED + lines)


@pytest.mark.parametrize(
    ("override", "words"),
    [
        ("seed", "--set takes KEY=VALUE"),
        ("seed=", "write null to unset"),
        ("sede=2", "--set: sede: unknown key; did you mean seed?"),
        ("code.k=null", "code.k: required"),
        ("code.feedback=19", "--set: code.feedback:"),
        ("code.dv=3", "--set: code.dv: not used when code.type is turbo"),
        ("channel.ebn0_db=[]", "at least one value"),
        ("channel.ebn0_db=[1", "not valid YAML"),
        ("channel.ebn0_db={from: 0, to: 1}", "needs all of {from, to, step}"),
        ("code.interleaver={type: file, path: absent.txt}", "cannot open absent.txt"),
    ],
)
def test_bad_overrides_are_refused_with_the_cause(basin, override, words):
    assert words in refusal(basin, TURBO, override)


def test_a_key_of_other_families_is_blamed_on_the_family(basin):
    job = "code: {type: ldpc, q: 3, dv: 3, dc: 6}\nchannel: {ebn0_db: 1}"
    assert "code.q: not used when code.type is ldpc, which takes standard," in refusal(basin, job)
    assert (
        "type: ldpc"
        in basin(
            "check",
            basin.job(TURBO),
            *options(["code.type=ldpc", "code.n=24", "code.dv=3", "code.dc=6"]),
        ).stdout
    )


@pytest.mark.parametrize(
    ("study", "code", "setting"),
    [
        ("bound", "{type: lte, k: 40}", "decoder.algorithm=max-log"),
        ("bound", "{type: lte, k: 40}", "decoder.llr_scale=3"),
        ("exit", "{type: ldpc, dv: 3, dc: 6}", "decoder.llr_limit=5"),
        ("density", "{type: ldpc, dv: 3, dc: 6}", "decoder.precision=double"),
    ],
)
def test_studies_refuse_decoder_keys_that_they_would_ignore(basin, study, code, setting):
    job = f"study: {study}\ncode: {code}\nchannel: {{ebn0_db: 1}}"
    key = setting.split("=")[0]
    assert f"{key}: not used when study is {study}" in refusal(basin, job, setting)


def test_files_that_hold_no_job_are_refused(basin):
    assert "job.yaml:1: expected a job" in refusal(basin, "# nothing\n")
    assert "code.type: required" in refusal(basin, "name: x")
    archive = basin.run(UNCODED)
    assert "is an HDF5 file" in basin("check", archive, status=2).stderr


def test_a_sweep_of_huge_systems_is_refused(basin):
    wide = "channel.ebn0_db={from: 0, to: 9, step: 1e-4}"
    assert "split the job" in refusal(basin, UNCODED, wide, "sweep.seed={from: 1, to: 9999}")


def test_the_first_swept_key_is_slowest(basin):
    job = UNCODED + "sweep: {seed: [5, 6], decoder: {llr_scale: {from: 0.1, to: 0.3, step: 0.1}}}"
    assert swept(basin, job) == [[seed, scale] for seed in (5, 6) for scale in (0.1, 0.2, 0.3)]


def test_a_swept_key_may_apply_to_some_systems_only(basin):
    job = UNCODED + "sweep: {channel.type: [awgn, rician], channel.k_factor: [0, 5]}"
    assert swept(basin, job) == [["awgn", None], ["rician", 0], ["rician", 5]]


def test_swept_maps_are_laid_over_the_job(basin):
    job = "code.k: 40\nchannel.ebn0_db: 1\nsweep: {code: [uncoded, lte, {type: lte, k: 48}]}"
    sizes = [(system["k"], system["n"]) for system in check(basin, job)["systems"]]
    assert sizes == [(40, 40), (40, 132), (48, 156)]


def test_an_override_takes_its_key_out_of_the_sweep(basin):
    job = TURBO + "sweep: {seed: [1, 2], decoder.control: [null, {alpha: .9, beta: .01}]}"
    assert swept(basin, job, "seed=7") == [[None], [{"alpha": 0.9, "beta": 0.01}]]
    assert swept(basin, job, "decoder.control=null") == [[1], [2]]
    assert swept(basin, job, "sweep=null") == [[]]
    assert swept(basin, job, "sweep.seed=[3]", "sweep.decoder.control=null") == [[3]]


def test_overrides_replace_groups_units_and_parts(basin):
    job = TURBO + "code.interleaver: {type: s-random, s: 3}\ndecoder: {stop: {zed: 0.1}}\n"
    resolved = check(
        basin, job, "code.interleaver=random", "channel.sigma=1", "decoder.stop.sedd=2"
    )["job"]
    assert resolved["code"]["interleaver"] == {"type": "random"}
    assert resolved["channel"]["sigma"] == [1]
    assert "ebn0_db" not in resolved["channel"]
    assert resolved["decoder"]["stop"] == {"zed": 0.1, "sedd": 2}
    assert check(basin, job, "decoder={llr_scale: 2}")["job"]["decoder"]["stop"] == "auto"


def test_an_override_drops_only_the_keys_that_it_makes_useless(basin):
    job = TURBO + "decoder: {stop: genie}\nframes: {count: 5}\n"
    assert "frames" not in check(basin, job, "study=orbits")["job"]
    assert "--set: frames.count: not used" in refusal(basin, job, "study=orbits", "frames.count=6")
    assert "k_factor: not used" in refusal(basin, job + "channel.k_factor: 1", "study=orbits")


def test_paths_start_at_the_job_file(basin):
    (basin.folder / "jobs").mkdir()
    (basin.folder / "jobs" / "order.txt").write_text("2 0 3 1\r\n", encoding="utf-16")
    job = basin.folder / "jobs" / "small.yaml"
    job.write_text(TURBO.replace("64", "4") + "code.interleaver: {type: file, path: order.txt}")
    assert basin("check", "jobs/small.yaml").stdout.startswith("name: small\n")
    basin("check", "jobs/small.yaml", "--set", "code.interleaver.path=jobs/order.txt")


def test_a_name_stays_text(basin):
    name = '=a, "b": <script> $x_1 % #5'
    assert check(basin, UNCODED, "name=" + name)["job"]["name"] == name
    printed = basin("check", basin.job(UNCODED), "--set", "name=" + name).stdout
    assert check(basin, printed.split("\n\n")[0])["job"]["name"] == name


def test_check_states_size_and_cost(basin):
    job = TURBO + "sweep: {seed: [1, 2, 3]}"
    printed = basin("check", basin.job(job), "--set", "channel.ebn0_db=[0, 0.1]").stdout
    for line in ("  ebn0_db: [0, 0.1]", "n: 204", "k: 64", "rate: 0.313725", "points: 6, in 3"):
        assert "\n" + line in printed
    assert "1+D^2+D^3" in printed
    hours = [check(basin, job, f"frames.count={count}")["core_hours"] for count in (1e6, 1e9)]
    assert hours[1] == pytest.approx(1000 * hours[0])


def test_keys_lists_the_table(basin):
    assert "| `decoder.llr_scale` | number, " in basin("keys").stdout
    assert "`code.feedback`" in basin("keys", "turbo").stdout
    assert "did you mean 'turbo'?" in basin("keys", "trubo", status=2).stderr


def test_every_command_has_help(basin):
    listed = [line.split()[0] for line in basin("--help").stdout.splitlines() if line[:2] == "  "]
    assert {"run", "check", "show", "replay", "plot", "report"} <= set(listed)
    for command in listed:
        assert basin(command, "--help").stdout.startswith(f"usage: basin {command}")
    assert basin("help", "check").stdout == basin("check", "-h").stdout
    assert (basin.root / "VERSION").read_text().strip() in basin("--version").stdout


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "usage: basin COMMAND"),
        (["chekc"], "did you mean 'check'?"),
        (["job.yaml"], "basin run job.yaml"),
        (["check"], "an argument is missing"),
        (["check", "a", "b"], "unexpected argument 'b'"),
        (["check", "a", "--fromat=json"], "did you mean --format?"),
        (["check", "a", "--set"], "--set needs a value"),
        (["check", "a", "-x"], "unknown option -x"),
    ],
)
def test_bad_command_lines_are_refused(basin, arguments, words):
    assert words in basin(*arguments, status=2).stderr


def test_output_that_cannot_be_written_is_a_failure(basin):
    with open("/dev/full", "w") as full:
        done = subprocess.run(basin.command("keys"), stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 1
    assert "cannot write to standard output" in done.stderr
