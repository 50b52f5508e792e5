"""Recorded frames in each layout and format give the results of the clean file."""

import gzip
import io
import shutil

import h5py
import numpy as np
import pytest
import scipy.io
from support.paths import ROOT

INPUTS = ROOT / "tests/inputs"

# The job of each clean file, and its bit errors and iterations by frame.
CLEAN = "job.yaml", [0] * 6, [2, 1, 4, 2, 1, 1]
HARD = "job.yaml", [0, 3, 4, 2, 0, 0], [4, 20, 2, 20, 1, 1]
ZEROS = "zeros-job.yaml", [0] * 6, [1, 2, 3, 2, 6, 2]
LLRS = "llr-job.yaml", [0] * 6, [1, 1, 3, 2, 1, 1]
TWINS = {
    "clean.txt": CLEAN,
    "hard-clean.txt": HARD,
    "zeros-clean.txt": ZEROS,
    "llr-clean.txt": LLRS,
}

Y, Z, SENT = (
    np.loadtxt(INPUTS / f"recordings/{name}.txt") for name in ("clean", "zeros-clean", "sent")
)
FRAMES_OF_TWIN = {}


def arguments(basin, twin, source, *keys):
    """`source` is a name among the inputs, or contents."""
    shutil.copytree(INPUTS, basin.folder, dirs_exist_ok=True)
    if isinstance(source, bytes) or "\n" in source:
        contents = source if isinstance(source, bytes) else source.encode()
        (basin.folder / "recordings/y").write_bytes(contents)
        source = "y"
    sets = [word for key in (f"path={source}", *keys) for word in ("--set", f"channel.{key}")]
    return [f"recordings/{TWINS[twin][0]}", *sets]


def frames(basin, twin, source, *keys):
    (basin.folder / "out.h5").unlink(missing_ok=True)
    done = basin("run", *arguments(basin, twin, source, *keys), "-o", "out.h5", "--quiet")
    assert done.stderr == ""
    return basin.table("out.h5", "frames")


def expect_as_twin(basin, twin, source, *keys):
    if twin not in FRAMES_OF_TWIN:
        rows = FRAMES_OF_TWIN[twin] = frames(basin, twin, twin)
        found = [[int(row[name]) for row in rows] for name in ("bit_errors", "iterations")]
        assert found == list(TWINS[twin][1:])
    assert frames(basin, twin, source, *keys) == FRAMES_OF_TWIN[twin]


def saved(save, *values, **options):
    file = io.BytesIO()
    save(file, *values, **options)
    return file.getvalue()


def lines(rows, between=" "):
    return "".join(between.join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize(
    "case",
    [
        ("clean.txt", "frame-per-column.csv"),
        ("zeros-clean.txt", "decimal-commas.txt"),
        ("zeros-clean.txt", "index-column.csv"),
        ("clean.txt", "index-column-rows.csv"),
        ("hard-clean.txt", "hard-bits.txt"),
        ("clean.txt", "one-line.txt"),
        ("clean.txt", "header-line.csv"),
        ("clean.txt", "frames.npy"),
        ("clean.txt", "frames.f32", "format=float32"),
        ("clean.txt", "frames-counted.bin"),
        ("llr-clean.txt", "llr-inf.txt"),
        ("llr-clean.txt", "llr-negated.txt", "negate=true"),
        ("clean.txt", "clean.txt", "messages=sent-counted.txt"),
    ],
    ids=lambda case: "-".join(case[1:]),
)
def test_each_sample_gives_the_frames_of_its_twin(basin, case):
    expect_as_twin(basin, *case)


NUMBERED = [(i // 30, i % 30, y) for i, y in enumerate(Y.flat)]
AS_TEXT = sorted(range(30), key=str)  # 0, 1, 10, 11, ...


def headed(names, rows, between=","):
    return lines([names, *rows], between)


def octave(**matrices):
    return "# Created by Octave 8.4.0\n" + "".join(
        f"# name: {name}\n# type: matrix\n# rows: {len(rows)}\n# columns: {len(rows[0])}\n"
        f"{lines(rows)}\n\n"
        for name, rows in matrices.items()
    )


SPELLINGS = {
    "names sorted as text": ("clean.txt", headed([f"y{i}" for i in AS_TEXT], Y[:, AS_TEXT])),
    "numbers sorted as text": ("clean.txt", headed(AS_TEXT, Y[:, AS_TEXT])),
    "sorted names and an index": (
        "clean.txt",
        "capture 3\n"
        + headed(["t", *(f'"rx [{i + 1}]"' for i in AS_TEXT)], np.c_[0:6, Y[:, AS_TEXT]], ";"),
    ),
    "sorted names in a comment": (
        "clean.txt",
        "# " + headed([f"y_{i}" for i in AS_TEXT], Y[:, AS_TEXT], " "),
    ),
    "frames named backwards": ("clean.txt", headed([f"f{i}" for i in range(6, 0, -1)], Y[::-1].T)),
    "two names": ("clean.txt", headed([f"{c}{i}" for c in "sp" for i in range(15)], Y)),
    "commas at the ends": (
        "clean.txt",
        headed([f"y{i}" for i in range(30)], Y).replace("\n", ",\n"),
    ),
    "chosen column": (
        "clean.txt",
        headed(["i", "rx", "snr"], [(i, y, 2) for i, y in enumerate(Y.flat)]),
        "dataset=rx",
    ),
    "named parts": ("clean.txt", headed(["s", "p"], Y.reshape(-1, 2)), "layout=rows"),
    "octave": ("clean.txt", octave(x=Z, y=Y, u=SENT), "dataset=y"),
    "octave pairs": ("clean.txt", octave(y=Y.reshape(-1, 2)), "dataset=y"),
    "wrapped": ("clean.txt", lines(Y.reshape(30, 6))),
    "stream": ("clean.txt", lines(Y.reshape(45, 4)), "layout=rows"),
    "named columns": ("zeros-clean.txt", lines(Z.T), "layout=columns"),
    "named rows": ("zeros-clean.txt", lines(Z.reshape(30, 6)), "layout=rows"),
    "semicolons": ("clean.txt", lines(Y, ";").replace(".", ",")),
    "quoted": ("clean.txt", lines([[f'"{y}"'.replace(".", ",") for y in row] for row in Y], ",")),
    "data frame": (
        "clean.txt",
        lines([["", *range(30)], *([i, *y] for i, y in enumerate(Y))], ","),
    ),
    "data frame by columns": ("clean.txt", lines([range(6), *Y.T], ",")),
    "long table": ("clean.txt", "frame,i,y [V]\n" + lines(NUMBERED, ",")),
    "times": ("clean.txt", lines((f"{i / 3000:.6f}", y) for i, y in enumerate(Y.flat))),
    "counted text": ("clean.txt", "6 30\n" + lines(Y)),
    "printed": ("clean.txt", repr(Y)),
    "digits": (
        "hard-clean.txt",
        (INPUTS / "recordings/hard-bits.txt").read_text().replace(" ", ""),
    ),
    "npy by columns": ("zeros-clean.txt", saved(np.save, Z.T)),
    "flat npy": ("clean.txt", saved(np.save, Y.ravel().astype("f4"))),
    "npz": ("clean.txt", saved(np.savez, y=Y, u=SENT), "dataset=y"),
    "mat": ("clean.txt", saved(scipy.io.savemat, {"y": Y.T, "sigma": 0.8})),
    "gzipped doubles": ("clean.txt", gzip.compress(Y.tobytes()), "format=float64"),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_other_spellings(basin, name):
    expect_as_twin(basin, *SPELLINGS[name])


def test_messages_may_be_an_array_by_columns(basin):
    np.save(basin.folder / "u.npy", SENT.T == 1)
    expect_as_twin(basin, "clean.txt", "clean.txt", "messages=../u.npy")


def test_messages_follow_their_headings(basin):
    order = sorted(range(15), key=str)
    (basin.folder / "u.csv").write_text(headed([f"u{i}" for i in order], SENT[:, order]))
    expect_as_twin(basin, "clean.txt", "clean.txt", "messages=../u.csv")


def test_infinite_llrs_in_hdf5(basin):
    with h5py.File(basin.folder / "y.h5", "w") as file:
        file["y"] = np.loadtxt(INPUTS / "recordings/llr-inf.txt")
    expect_as_twin(basin, "llr-clean.txt", "../y.h5")


def test_complex_arrays_are_pairs_of_values(basin):
    symbols = Y.view(complex)
    np.savetxt(basin.folder / "y.txt", Y)
    np.save(basin.folder / "y.npy", symbols.T)
    scipy.io.savemat(basin.folder / "y.mat", {"y": symbols.T})
    np.savetxt(basin.folder / "y.numpy", symbols)
    order = sorted(range(15), key=str)
    texts = {
        "matlab": lines([[f"{z.real}{z.imag:+}i" for z in row] for row in symbols], ","),
        "sorted": headed([f"y{i}" for i in order], symbols[:, order]),
        "swapped": headed(["Q", "I"], Y.reshape(-1, 2)[:, ::-1]),
        "halves": headed(
            [f"y_{part}{i}" for part in ("re", "im") for i in range(15)],
            np.c_[symbols.real, symbols.imag],
        ),
    }
    for kind, contents in texts.items():
        (basin.folder / f"y.{kind}").write_text(contents)
    kinds = "npy", "mat", "numpy", *texts
    job = "code: {type: uncoded, k: 30}\nmodulation: qpsk\nframes: {capture: all}\n"
    job += "channel: {type: file, path: %s, sigma: 1}"
    text, *others = (
        basin.table(basin.run(job % f"y.{kind}"), "frames") for kind in ("txt", *kinds)
    )
    assert others == [text] * len(kinds)


PAIRS = np.c_[Z.ravel() < 0, Z.ravel()]
NAMES = [f"y{i}" for i in range(30)]
REFUSALS = {
    "blank last column": (
        "zeros-clean.txt",
        headed(["", *NAMES], [[i, *z[:-1], ""] for i, z in enumerate(Z)]),
        "y:2: the column 'y29' is empty",
    ),
    "blank cell": (
        "clean.txt",
        headed(NAMES, [*Y[:2], [*Y[2, :3], "", *Y[2, 4:]], *Y[3:]], "\t"),
        "y:4: the column 'y3' is empty",
    ),
    "two quantities": ("zeros-clean.txt", headed(["tx", "rx"], PAIRS), "channel.dataset"),
    "bits beside values": ("zeros-clean.txt", lines(PAIRS), "column 1 of y holds no noise"),
    "bits beside values, with messages": ("clean.txt", lines(PAIRS), "holds no noise"),
    "index in place of a value": (
        "zeros-clean.txt",
        lines(np.c_[0:12, np.r_[Z, Z][:, 1:]]),
        "holds no noise",
    ),
    "index in a few frames": ("zeros-clean.txt", lines(np.c_[0:6, Z[:, 1:]]), "holds no noise"),
    "two names, sorted as text": (
        "zeros-clean.txt",
        headed(sorted(f"{c}{i}" for c in "sp" for i in range(15)), Z),
        "out of order",
    ),
    "polar": ("zeros-clean.txt", headed(["mag", "phase"], Z.reshape(-1, 2)), "magnitude"),
    "half frames": ("zeros-clean.txt", saved(np.save, Z[:, :15]), "rows of 15 values"),
    "two variables": ("zeros-clean.txt", octave(x=Y, y=Z), "channel.dataset to one of x, y"),
    "complex text": ("clean.txt", saved(np.savetxt, Y.view(complex)), "complex"),
    "rows or columns": ("zeros-clean.txt", lines(Z.T), "channel.layout"),
    "across frames": ("clean.txt", lines(Y.reshape(3, 60)), "channel.layout"),
    "one value or two": ("zeros-clean.txt", "1,5\n2,25\n" * 15, "channel.decimal_comma"),
    "bits or erasures": ("zeros-clean.txt", "0 0 1 " * 10 + "\n", "channel.hard_bits"),
    "bare": ("clean.txt", "frames.f32", "channel.format"),
    "infinite outputs": ("clean.txt", "llr-inf.txt", "channel.content"),
    "complex": ("clean.txt", saved(np.save, Y.view(complex)), "complex"),
    "nan": ("clean.txt", saved(np.save, Y * np.nan), "NaN"),
    "lost frame": ("clean.txt", "6\n30\n" + lines(Y[:5]), "announces 6 frames"),
    "slip in the first frame": ("zeros-clean.txt", "x" + lines(Z), "y:1"),
    "bracketed negative": ("zeros-clean.txt", "0.5\n" * 29 + "(0.5)\n", "y:30"),
    "prose": ("zeros-clean.txt", "Dear colleague,\n", "none of the known formats"),
    "common factor": ("zeros-clean.txt", "y =\n 1.0e+03 *\n" + lines(Z), "y:2"),
}


@pytest.mark.parametrize("name", REFUSALS)
def test_a_refusal_names_the_cause_or_the_key(basin, name):
    twin, source, words = REFUSALS[name]
    assert words in basin("run", *arguments(basin, twin, source), "-o", "out.h5", status=2).stderr
    assert not (basin.folder / "out.h5").exists()


@pytest.mark.parametrize("stored", ["<f8", ">f4"])
def test_floats_of_another_size_or_byte_order_are_refused(basin, stored):
    words = arguments(basin, "zeros-clean.txt", Z.astype(stored).tobytes(), "format=float32")
    assert "check channel.format" in basin("check", *words, status=2).stderr


def test_opposite_signs_are_pointed_out(basin):
    words = arguments(basin, "llr-clean.txt", "llr-negated.txt")
    assert "channel.negate" in basin("check", *words).stdout
    assert "channel.negate" in basin("run", *words, "-o", "out.h5", "--quiet").stderr


def test_bare_numbers_that_are_valid_text_are_stored_unchanged(basin):
    contents = b"\r\n\xef\xbb\xbf" * 6
    rows = frames(basin, "zeros-clean.txt", contents + b"\r" * 120, "format=int8")
    assert len(rows) == 5
    with h5py.File(basin.folder / "out.h5") as file:
        stored = [dataset[()].tobytes() for dataset in file["files"].values()]
    assert any(each.startswith(contents) for each in stored)
    shutil.rmtree(basin.folder / "recordings")
    basin("verify", "out.h5")


@pytest.mark.parametrize("shape", [(4, 4), (8, 2), (16, 1)])
def test_values_that_happen_to_count_are_neither_heading_nor_index(basin, shape):
    np.savetxt(basin.folder / "y.txt", np.arange(1, 17).reshape(shape), "%d")
    job = "code: {type: uncoded, k: 4}\nchannel: {type: file, path: y.txt, sigma: 1}"
    assert basin.table(basin.run(job), "rates")[0]["frames"] == "4"
