"""Parity-check matrices in each format that is read, and those that `export` writes."""

import gzip
import hashlib
import io
import resource
import struct
import zipfile
import zlib
from pathlib import Path

import h5py
import numpy as np
import pytest
import scipy.io
import scipy.sparse
from support.paths import PROGRAM, ROOT

INPUTS = ROOT / "tests/inputs/matrices"
JOB = "code: {type: ldpc, matrix: %s}\nchannel: {ebn0_db: 3}\nframes: {count: 64, capture: all}\n"

# n, k, and the SHA-256 of the rows as digits, joined by newlines.
HAMMING = 7, 4, "4aca4dd7fd5f79eef11826e1524ade743292d0d1abaab1b3461a7a4b99f7ad03"
QC = 30, 15, "da975d090636388c867b2e32514c8bc1a187ccadb987fcdfcda0db2c8b1c3cd5"
DVB = 1800, 720, "0185c5783e4661d76a74e6ab7eb36eeca26e3627f9d7ed6676e4607a95e39831"

H = np.array([[1, 1, 0, 1, 1, 0, 0], [1, 0, 1, 1, 0, 1, 0], [0, 1, 1, 1, 0, 0, 1]])
SHIFTS = np.array([[1, 3, -1, 1, 0, -1], [2, -1, 4, 0, 0, 0], [-1, 2, 1, 1, -1, 0]])


def lifted(shifts, z):
    eye = np.eye(z, dtype=int)
    return np.block([[np.roll(eye, s, axis=1) * (s >= 0) for s in row] for row in shifts])


Q = lifted(SHIFTS, 5)


def job(basin, source, keys=""):
    """`source` is a name among the inputs, or contents, which get a name that tells nothing."""
    if isinstance(source, str) and "\n" not in source:
        source = (INPUTS / source).read_bytes()
    (basin.folder / "h").write_bytes(source.encode() if isinstance(source, str) else source)
    return basin.job(JOB % f"h, {keys}")


def exported(basin, path):
    text = basin("export", path, "--format", "mtx").stdout
    return scipy.io.mmread(io.BytesIO(text.encode())).toarray()


def saved(save, *arguments, **options):
    file = io.BytesIO()
    save(file, *arguments, **options)
    return file.getvalue()


def lines(rows, between=" ", end="\n"):
    return "".join(between.join(map(str, row)) + end for row in rows)


@pytest.mark.parametrize(
    ("name", "keys", "code", "seen"),
    [
        ("hamming.alist", "", HAMMING, "alist"),
        ("qc.alist", "", QC, "alist"),
        ("qc.qc", "", QC, "QC"),
        ("hamming-generator.alist", "generator: true", HAMMING, "alist"),
        ("qc-base-table.txt", "lifting: 5", QC, "base table"),
        ("qc-base-table.txt", "n: 30", QC, "base table"),
        ("qc-3gpp.csv", "lifting: 5", QC, "3GPP"),
        ("qc-large-shifts.qc", "shift_modulo: true", QC, "QC"),
        ("hamming-dense.txt", "", HAMMING, "dense"),
        ("hamming-dense.csv", "", HAMMING, "dense"),
        ("hamming-savetxt.txt", "", HAMMING, "dense"),
        ("hamming-digits.txt", "", HAMMING, "dense"),
        ("hamming-printed.txt", "", HAMMING, "dense"),
        ("hamming-sized.txt", "", HAMMING, "dense"),
        ("hamming.mtx", "", HAMMING, "Matrix Market"),
        ("qc-pattern.mtx", "", QC, "Matrix Market"),
        ("dvb-addresses.txt", "n: 1800", DVB, "DVB-S2"),
        ("qc-peg.dat", "", QC, "PEG"),
        ("hamming-columns-only.alist", "", HAMMING, "alist"),
        ("hamming.npy", "", HAMMING, "NumPy"),
        ("qc-sparse.npz", "", QC, "SciPy"),
        ("hamming.mat", "", HAMMING, "MATLAB"),
        ("qc-sparse.mat", "", QC, "MATLAB"),
        ("hamming.pchk", "", HAMMING, "Neal"),
        ("hamming.alist.gz", "", HAMMING, "alist"),
    ],
)
def test_each_sample_gives_its_code_also_gzipped(basin, name, keys, code, seen):
    n, k, digest = code
    report = basin("check", job(basin, name, keys)).stdout
    assert f"n: {n}\nk: {k}\nrate: {k / n:.6g}\nfile format: {seen}" in report
    assert ("warning" in report) == ("generator" in keys)
    plain = (INPUTS / name).read_bytes()
    plain = gzip.decompress(plain) if name.endswith(".gz") else plain
    matrix = exported(basin, job(basin, gzip.compress(plain), keys))
    assert hashlib.sha256(lines(matrix, "").strip().encode()).hexdigest() == digest


BLOCKS = [(i, j, s) for (i, j), s in np.ndenumerate(SHIFTS) if s >= 0]
WIDE = np.c_[SHIFTS, SHIFTS[::-1]]
ARRAY_CODE = np.outer([1, 2], range(5)) % 5
OCTAVE_DENSE = "# name: G\n# type: matrix\n# rows: 3\n# columns: 7\n" + lines(H) + "\n\n"
OCTAVE_SPARSE = (
    "# name: H\n# type: sparse bool matrix\n# nnz: 65\n# rows: 15\n# columns: 30\n"
    + lines((i + 1, j + 1, 1) for j, i in np.argwhere(Q.T))
)
SPELLINGS = {
    "octave": (OCTAVE_DENSE + "# name: Z\n# type: scalar\n5\n", "", H),
    "octave sparse": ("# Created by Octave 8.4.0\n" + OCTAVE_DENSE + OCTAVE_SPARSE, "", Q),
    "octave chosen": ((OCTAVE_DENSE + OCTAVE_SPARSE).replace("\n", " \n"), "dataset: G", H),
    "octave integers": (
        "# name: B\n# type: int8 matrix\n# ndims: 2\n 3 6\n" + lines(SHIFTS.T.reshape(-1, 1)),
        "lifting: 5",
        Q,
    ),
    "numbered shifts": (lines([range(12), *WIDE], ","), "lifting: 13", lifted(WIDE, 13)),
    "data frame of shifts": (",0,1,2,3,4,5\n" + lines(np.c_[0:3, SHIFTS], ","), "lifting: 5", Q),
    "shifts that count": (lines(ARRAY_CODE), "lifting: 5, format: shifts", lifted(ARRAY_CODE, 5)),
    "transposed shifts": (saved(np.save, SHIFTS.T), "lifting: 5, transpose: true", Q),
    "repr": (repr(Q.astype(np.uint8)), "", Q),
    "floats": (str(Q * 1.0), "", Q),
    "booleans": (str(H == 1), "", H),
    "list": (f"H = {H.tolist()}\n", "", H),
    "c": ("int H[3][7] = " + str(H.tolist()).replace("[", "{").replace("]", "}") + ";\n", "", H),
    "matlab literal": ("H = [" + lines(H, " ", "; ...\n") + "];\n", "", H),
    "mat2str": ("[" + lines(H, ",", ";")[:-1] + "]\n", "", H),
    "matlab display": (
        "H =\n\n  15×30 logical array\n\n  Columns 1 through 29\n\n"
        + lines(Q[:, :29])
        + "\n  Column 30\n\n"
        + lines(Q[:, 29:]),
        "",
        Q,
    ),
    "data frame": (",0,1,2,3,4,5,6\n" + lines(np.c_[range(3), H], ","), "", H),
    "r": (lines([['""', *(f'"V{i}"' for i in range(7))], *np.c_[1:4, H]], ","), "", H),
    "rows first": ("3\n7\n" + lines(H, ""), "", H),
    "utf-16": (lines(H, "\t").encode("utf-16"), "", H),
    "dashes": (lines(SHIFTS).replace("-1", "–"), "lifting: 5", Q),
    "shifts in npy": (saved(np.save, SHIFTS), "lifting: 5", Q),
    "scaled": (lines(np.where(SHIFTS < 0, -1, 20 * SHIFTS)), "lifting: 5, shift_scale_from: 96", Q),
    "small shifts": (
        "0 1 1\n1 1 0\n",
        "lifting: 3, format: shifts",
        lifted([[0, 1, 1], [1, 1, 0]], 3),
    ),
    "one shift to a block": ("row,column,shift\n" + lines(BLOCKS, ","), "lifting: 5", Q),
    "every row named": (
        lines((i, j, 0, s + 6, *[0] * 6) for i, j, s in BLOCKS),
        "lifting: 6",
        lifted(SHIFTS, 6),
    ),
    "qc like an alist": ("4 2 5\n1 1 0 0\n0 1 0 1\n", "", lifted([[1, 1, 0, 0], [0, 1, 0, 1]], 5)),
    "qc with rows first": ("3 6 5\n" + lines(SHIFTS), "", Q),
    "market array": (saved(scipy.io.mmwrite, H * 1.0), "", H),
    "fortran": (saved(np.save, np.asfortranarray(H.astype(">f4"))), "", H),
    "bool": (saved(np.save, H == 1), "", H),
    "half": (saved(np.save, H.astype("f2")), "", H),
    "savez": (saved(np.savez, G=Q, H=H), "", H),
    "chosen": (saved(np.savez_compressed, A=Q, H=H), "dataset: A", Q),
    "csc": (saved(scipy.sparse.save_npz, scipy.sparse.csc_matrix(Q == 1)), "", Q),
    "coo": (saved(scipy.sparse.save_npz, scipy.sparse.coo_matrix(Q), compressed=False), "", Q),
    "workspace": (saved(scipy.io.savemat, {"Z": 5, "s": {"a": 1}, "t": "x", "P": Q == 1}), "", Q),
    "logical sparse": (saved(scipy.io.savemat, {"H": scipy.sparse.csc_matrix(Q == 1)}), "", Q),
    "version 4": (saved(scipy.io.savemat, {"G": Q * 1.0, "H": H * 1.0}, format="4"), "", H),
    "4 sparse": (
        saved(scipy.io.savemat, {"A": scipy.sparse.csc_matrix(Q * 1.0)}, format="4"),
        "",
        Q,
    ),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_other_spellings(basin, name):
    source, keys, matrix = SPELLINGS[name]
    assert np.array_equal(exported(basin, job(basin, source, keys)), matrix)


def test_a_sparse_matrix_of_matlab_7_3(basin):
    columns = scipy.sparse.csc_matrix(Q)
    with h5py.File(basin.folder / "h.mat", "w", userblock_size=512) as file:
        group = file.create_group("H")
        group.attrs["MATLAB_sparse"] = np.uint64(len(Q))
        group["jc"], group["ir"] = columns.indptr.astype("u8"), columns.indices.astype("u8")
        group["data"] = columns.data.astype(float)
    assert np.array_equal(exported(basin, basin.job(JOB % "h.mat")), Q)


def with_bytes(name, at, new):
    old = (INPUTS / name).read_bytes()
    return old[:at] + new + old[at + len(new) :]


MARKET = "%%MatrixMarket matrix coordinate pattern general\n"
NPY = (INPUTS / "hamming.npy").read_bytes()
REFUSALS = {
    "heading or shifts": (lines(ARRAY_CODE), "lifting: 5", "first row of h counts up"),
    "index or shifts": (lines(np.c_[1:4, SHIFTS]), "lifting: 5", "first column of h counts up"),
    "octave cut short": (OCTAVE_SPARSE[:-8], "", "ends too early"),
    "octave lost row": (OCTAVE_DENSE.replace(lines(H[2:]), ""), "", "expected 3 rows, found 2"),
    "octave empty field": (
        "# name: B\n# type: matrix\n# rows: 2\n# columns: 3\n0,,4,-1\n2,3,0\n",
        "lifting: 5",
        "h:5: a field is empty",
    ),
    "no lifting": ("qc-base-table.txt", "", "code.lifting"),
    "list without lifting": ("qc-3gpp.csv", "", "code.lifting"),
    "no NR size": ("qc-3gpp.csv", "lifting: 17", "times a power of 2"),
    "large shifts": ("qc-large-shifts.qc", "", "code.shift_modulo"),
    "other lifting": ("qc.qc", "lifting: 7", "are for Z = 5"),
    "no length": ("dvb-addresses.txt", "", "code.n"),
    "wrong length": ("dvb-addresses.txt", "n: 1440", "h:1: expected an address from 0 to 719"),
    "shifts or addresses": (
        "5 301 642 1000\n77 414 853 9\n",
        "",
        "code.lifting if they are shifts, or code.n",
    ),
    "bits or shifts": ("hamming-dense.txt", "lifting: 5", "code.format"),
    "unused lifting": ("hamming.alist", "lifting: 5", "leave out code.lifting"),
    "unused length": ("hamming.alist", "n: 8", "code.n is 8"),
    "blank blocks": ("1,,3,2\n,2,3,4\n", "lifting: 5", "h:1: a field is empty"),
    "blank zeros": ("1,,1,1\n1,1,,1\n", "", "h:1: a field is empty"),
    "failed cell": ("1,1,0,1\n#REF!,0,1,1\n", "", "h:2: expected a number"),
    "short row": ("1 1 0 1\n1 0 1\n", "", "h:2: expected 4 bits"),
    "slip": ("1 1 0 1\n1 0 l 1\n", "", "h:2: "),
    "elided": (str(np.ones((50, 90), dtype=int)), "", "not printed"),
    "two arrays": ("H = [1 1 0; 0 1 1];\nG = [1 1 1];\n", "", "second array"),
    "several": (saved(scipy.io.savemat, {"A": H, "B": Q}), "", "code.dataset to one of A, B"),
    "nested": (
        saved(scipy.io.savemat, {"c": {"n": 7, "H": H}, "B": Q}),
        "",
        "H is inside a struct",
    ),
    "not binary": (
        saved(scipy.sparse.save_npz, scipy.sparse.csr_matrix(2 * H)),
        "",
        "expected 0 or 1",
    ),
    "repeated": (MARKET + "1 2 3\n1 1\n1 2\n1 1\n", "", "twice"),
    "prose": ("Dear colleague,\nhere are 2 matrices.\n", "", "none of the known formats"),
    "reals": ("0.5 1.5 2\n0.1 3 4\n", "", "none of the known formats"),
    "empty": (b"", "", "none of the known formats"),
    "picture": (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "", "none of the known formats"),
    "alist size": ("16000000 8000000\n3 6\n3 3 3\n", "", "ends too early"),
    "market size": (MARKET + "16000000 16000000 1\n1 1\n", "", "does not fit"),
    "npy size": (
        NPY.replace(b"(3, 7), }" + 12 * b" ", b"(3000000, 7000000), }"),
        "",
        "168 bytes follow",
    ),
    "mat size": (with_bytes("hamming.mat", 160, struct.pack("<2i", 9999, 9999)), "", "damaged"),
    "pchk size": (
        with_bytes("hamming.pchk", 4, struct.pack("<2i", 1 << 23, 1 << 24)),
        "",
        "does not fit",
    ),
    "cut gzip": ((INPUTS / "hamming.alist.gz").read_bytes()[:-9], "", "cut short"),
}


@pytest.mark.parametrize("name", REFUSALS)
def test_a_refusal_names_the_cause_or_the_key(basin, name):
    source, keys, words = REFUSALS[name]
    assert words in basin("check", job(basin, source, keys), status=2).stderr


@pytest.mark.parametrize("name", ["hamming-generator.alist", "qc-generator.alist"])
def test_a_generator_is_pointed_out_until_a_key_says_what_it_is(basin, name):
    path = job(basin, name)
    assert "code.generator" in basin("check", path).stdout
    assert "code.generator" in basin("run", path, "--quiet").stderr
    assert "looks like" not in basin("check", job(basin, name, "generator: false")).stdout


def test_checks_derived_from_any_generator_have_its_codewords(basin):
    systematic = exported(basin, job(basin, "qc-generator.alist"))
    assert not (systematic @ Q.T % 2).any()
    mixed = np.random.default_rng(1).integers(0, 2, (25, 15)) @ systematic % 2
    assert "code.generator" in basin("check", job(basin, lines(mixed))).stdout
    for generator in (systematic, mixed):
        path = job(basin, lines(generator), "generator: true")
        assert "k: 15\n" in basin("check", path).stdout
        assert not (systematic @ exported(basin, path).T % 2).any()


@pytest.mark.parametrize("kind", ["alist", "qc", "mtx", "npy"])
def test_what_is_exported_runs_as_the_original(basin, kind):
    original = basin.run(JOB.replace("matrix: %s", "standard: wifi, n: 648, rate: 1/2"))
    basin("export", original, "-o", f"out.{kind}")
    copy = basin.run(JOB % f"out.{kind}")
    assert basin.table(copy, "frames") == basin.table(original, "frames")
    seen = {"alist": "alist", "qc": "QC", "mtx": "Matrix Market", "npy": "NumPy"}[kind]
    assert f"file format: {seen}" in basin("check", basin.job(JOB % f"out.{kind}")).stdout


def test_numpy_reads_an_exported_array(basin):
    basin("export", job(basin, "qc.qc"), "-o", "q.npy")
    assert np.array_equal(np.load(basin.folder / "q.npy"), Q)


def test_export_marks_punctured_blocks_or_names_the_key(basin):
    path = job(basin, "qc.qc", "punctured: [25-29]")
    assert basin("export", path, "--format", "qc").stdout.endswith("\n1 1 1 1 1 0\n")
    assert "code.punctured: [25-29]" in basin("export", path).stderr
    refused = basin("export", job(basin, "hamming.alist"), "--format", "qc", status=2)
    assert "circulant" in refused.stderr


def test_an_archive_holds_a_binary_file_whole_and_tells_it_from_another(basin):
    path = job(basin, "hamming.npy")
    basin("run", path, "-o", "a.h5", "--quiet", ranks=2)
    with h5py.File(basin.folder / "a.h5") as file:
        assert file["files/0"][()].tobytes() == NPY
    np.save(basin.folder / "other.npy", H[::-1])
    (basin.folder / "other.npy").replace(basin.folder / "h")
    assert "code.matrix" in basin("run", path, "-o", "a.h5", status=2).stderr
    (basin.folder / "h").unlink()
    basin("verify", "a.h5")
    assert np.array_equal(exported(basin, "a.h5"), H)


def deflated_zeros(mebibytes):
    packer = zlib.compressobj(wbits=-15)
    piece = packer.compress(bytes(1 << 20)) + packer.flush(zlib.Z_FULL_FLUSH)
    return piece * mebibytes + packer.flush()


def zip_around(deflated):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("H.npy", deflated)
        archive.filelist[0].compress_type = zipfile.ZIP_DEFLATED
    return file.getvalue()


@pytest.mark.parametrize("kind", ["gz", "npz", "mat"])
def test_a_bomb_is_refused_under_a_cap_on_memory(basin, kind):
    bomb = deflated_zeros(2000)
    header = (INPUTS / "hamming.mat").read_bytes()[:128]
    source = {
        "gz": b"\x1f\x8b\x08" + bytes(7) + bomb,
        "npz": zip_around(bomb),
        "mat": header + struct.pack("<2I", 15, len(bomb) + 2) + b"\x78\x9c" + bomb,
    }[kind]

    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (64 << 20, 64 << 20))

    sanitized = b"__asan_init" in Path(PROGRAM).read_bytes()
    refused = basin("check", job(basin, source), status=2, preexec_fn=None if sanitized else cap)
    assert "limit of 256 MiB" in refused.stderr
