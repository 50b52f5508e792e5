"""Channel outputs from a file."""

import math

import h5py
import numpy as np
import pytest

JOB = "code: {type: uncoded, k: 3}\nframes: {capture: all}\nchannel: {type: file, %s}\n"
FRAMES = [[0.5, -1.0, 2.0], [1.5, 0.25, 1.0]]


def entropies(llr_per_unit):
    odds = [[1 / (1 + math.exp(llr_per_unit * value)) for value in frame] for frame in FRAMES]
    return [sum(-p * math.log2(p) - (1 - p) * math.log2(1 - p) for p in row) / 3 for row in odds]


def column(basin, archive, name):
    return [float(row[name]) for row in basin.table(archive, "frames")]


@pytest.mark.parametrize(
    "text",
    [
        "0.5 -1 2\n1.5 0.25 1\n",
        "\ufeff# captured\r\n0.5, -1, 2,\r\n\r\n1.5,0.25,1",
        "0.5\n\u22121\n2e0\n1.5;0.25\t1 # the end\n",
        "0,5;-1;2\n1,5;0,25;1\n",
    ],
)
def test_text_as_people_save_it(basin, text):
    (basin.folder / "y.txt").write_bytes(text.encode())
    archive = basin.run(JOB % "path: y.txt, sigma: 0.8")
    assert column(basin, archive, "entropy") == pytest.approx(entropies(2 / 0.8**2), rel=1e-5)
    assert column(basin, archive, "bit_errors") == [1, 0]


def test_llrs_from_hdf5_with_their_messages(basin):
    with h5py.File(basin.folder / "y.h5", "w") as file:
        file["other"] = np.zeros(3)
        file["rx/llrs"] = np.array(FRAMES, dtype=np.float32)
    (basin.folder / "sent.txt").write_text("010\n1 1 0\n")
    archive = basin.run(JOB % "path: y.h5, dataset: rx/llrs, content: llrs, messages: sent.txt")
    assert column(basin, archive, "entropy") == pytest.approx(entropies(1), rel=1e-5)
    assert column(basin, archive, "bit_errors") == [0, 2]

    (basin.folder / "y.h5").unlink()
    assert basin.rows("replay", archive, "--point", 0, "--frame", 1)[0]["bit_errors"] == "2"
    assert "holds 2" in basin("replay", archive, "--point", 0, "--frame", 2, status=2).stderr


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1 2 3\n1 2 3 4\n", "y.txt:2"),
        ("1 2 3\n1 2\n", "whole frames of 3"),
        ("1 2 nan\n", "y.txt:1"),
        ("", "0 values"),
    ],
)
def test_bad_files_are_refused(basin, text, words):
    (basin.folder / "y.txt").write_text(text)
    assert words in basin("check", basin.job(JOB % "path: y.txt, sigma: 1"), status=2).stderr
