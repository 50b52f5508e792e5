"""Error rates from CSV files and from other simulators."""

import warnings
from pathlib import Path

import pytest
from basin import InputError, plots
from basin.foreign import SkippedWarning, parse_curves, read_curves

AFF3CT = """\
[metadata]
command=aff3ct -C TURBO -K 1024 -m 1 -M 1.5
title=Turbo, 6 iterations

[trace]
#    ** Noise type (E) = EBN0
# ---------------------||------------------------------------------------------||-----------
#  Signal Noise Ratio  ||   Bit Error Rate (BER) and Frame Error Rate (FER)    ||  Global
#     Es/N0 |    Eb/N0 ||      FRA |       BE |       FE |      BER |      FER ||    ET/RT
#      (dB) |     (dB) ||          |          |          |          |          || (hhmmss)
      -3.79 |     1.00 ||     2500 |     5376 |      100 | 2.10e-03 | 4.00e-02 || 00h00'01
      -3.29 |     1.50 ||   100000 |     1024 |      100 | 1.00e-05 | 1.00e-03 || 00h00'18  x
# End of the simulation.
"""
PLAIN = "ebn0_db,ber,fer\n1.0,2.1e-3,0.04\n1.5,1e-5,0.001\n"
SPREADSHEET = 'Müller 2020\n\n"Eb/N0 (dB)";BER;BLER\n1,0;2,1E-03;0,04\n;;\n1,5;1E-05;0,001'
FORMS = {
    "plain": PLAIN.encode(),
    "aff3ct": AFF3CT.encode(),
    "mark and crlf": PLAIN.replace("\n", "\r\n").encode("utf-8-sig"),
    "utf-16 tabs": PLAIN.replace(",", "\t").encode("utf-16"),
    "spreadsheet": SPREADSHEET.encode("cp1252"),
    "pandas": b"   EbN0      BER    FER\n0   1.0  0.00210  0.040\n1   1.5  0.00001  0.001\n",
    "r": b'"EbN0" "BER" "FER"\n"1" 1 0.0021 0.04\n"2" 1.5 1e-05 0.001\n',
    "r with tabs": b'"EbN0"\t"BER"\t"FER"\n"1"\t1\t0.0021\t0.04\n"2"\t1.5\t1e-05\t0.001\n',
    "success rate": b"EbN0,BER,1-FER,FER\n1,2.1e-3,0.96,0.04\n1.5,1e-5,0.999,0.001\n",
    "gnuplot": b"# the BER against Eb/N0 of it\n# EbN0 BER FER\n 1 2.1e-3  .04\n1.5 1e-5 1e-3\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_curve(tmp_path, form):
    (tmp_path / "theirs.txt").write_bytes(FORMS[form])
    (curve,) = read_curves(tmp_path / "theirs.txt")
    table = curve.table()
    assert table["ebn0_db"].tolist() == [1, 1.5]
    assert table["ber"].tolist() == [2.1e-3, 1e-5]
    assert table["fer"].tolist() == [0.04, 0.001]
    assert curve.name == ("Turbo, 6 iterations" if form == "aff3ct" else "theirs")


def test_the_csv_of_show_gives_a_curve_for_each_system(basin, archives):
    path = basin.folder / "rates.csv"
    path.write_text(basin("show", archives["frames"], "rates", "--format", "csv").stdout)
    curves = read_curves(path)
    assert [(c.facets["decoder.llr_scale"], len(c.rows)) for c in curves] == [("3", 3), ("1", 3)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1,0.1\n2,0.01\n", "expected rows under headings"),
        (PLAIN + "2,0,0,001\n", "bad.csv:4: expected 3 columns, not 4"),
        (PLAIN + "2,1e-6,<1e-5\n", "bad.csv:4: fer: expected a rate from 0 to 1, not '<1e-5'"),
        (PLAIN + "2,1e-6\n3,0,0\n", "bad.csv:4: expected 3 columns, not 2"),
        ("Eb/N0,BER (%)\n1,200\n", "ber: expected a rate"),
        ("Eb/N0,log(BER)\n1,-2\n", "bad.csv:1: a logarithm has no base"),
        ("EbN0 BER FER\n0 1 0.1 0.2\n", "bad.csv:1: these headings do not fit the 4 columns"),
        ("EbN0 a b BER c d\n1 5 0.1 0.2 0.3\n", "do not fit the 5 columns of line 2; name the"),
        ("EbN0 BER FER\n dB %\n1 0.1 0.2\n", "the units below do not show"),
        ("SNR_a,SNR_b,BER\n1,2,0.1\n", "several columns could hold the channel values"),
        (PLAIN + "#REF!,0.1,0.1\n", "ebn0_db: expected a number, not '#REF!'"),
        (PLAIN + "2,-6,0.1\n", "ber: expected a rate"),
    ],
)
def test_bad_tables_are_refused(tmp_path, text, words):
    (tmp_path / "bad.csv").write_text(text)
    with pytest.raises(InputError, match=words):
        read_curves(tmp_path / "bad.csv")


def test_a_common_factor_is_not_skipped():
    with pytest.raises(InputError, match="f:2: this factor"):
        parse_curves(b"ans =\n   1.0e+02 *\n 0.01 0.0002\n", Path("f"), ["ebn0_db", "ber"])


SAMPLES = Path(__file__).parent / "curves"
X = [1, 2, 3]
A_BER, A_FER = {"ber": [0.02, 0.003, 0.0001]}, {"fer": [0.4, 0.06, 0.002]}
B_BER, B_FER = {"ber": [0.04, 0.008, 0.0005]}, {"fer": [0.7, 0.15, 0.009]}
A, B = {"ebn0_db": X, **A_BER, **A_FER}, {"ebn0_db": X, **B_BER, **B_FER}
ONLY_A, ONLY_B = {"ebn0_db": X, **A_BER}, {"ebn0_db": X, **B_BER}


def named(curves):
    """Each curve's columns, by the values that tell it from the others."""
    names = [" ".join(v for k, v in c.facets.items() if k != "table") for c in curves]
    assert len(set(names)) == len(names)
    return {n: {k: v.tolist() for k, v in c.table().items()} for n, c in zip(names, curves)}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("file", "curves"),
    [
        ("clean.csv", {"": A}),
        ("spaced-unit.txt", {"": A}),
        ("spaced-unit-counts.txt", {"": A}),
        ("spaced-unit-ruled.txt", {"": A}),
        ("repeated-headings.csv", {"curve 1": A, "curve 2": B}),
        (
            "repeated-pairs.csv",
            {"curve 1": ONLY_A, "curve 2": {"ebn0_db": [1.5, 2.5, 3.5], **B_BER}},
        ),
        ("percent.csv", {"": {"ebn0_db": [2, 3], "ber": [0.003, 0.0001]}}),
        ("percent-large.csv", {"": ONLY_A}),
        ("decoder-column.csv", {"spa": ONLY_A, "min-sum": ONLY_B}),
        ("suffixed-headings.csv", {"spa": ONLY_A, "minsum": ONLY_B}),
    ],
)
def test_samples(file, curves):
    assert named(read_curves(SAMPLES / file)) == curves


def test_a_stray_line_is_skipped_with_a_note(basin):
    with pytest.warns(SkippedWarning, match="skipped line 4"):
        assert named(read_curves(SAMPLES / "stray-line.txt")) == {"": A}
    assert "stray-line.txt: skipped line 4" in basin("plot", SAMPLES / "stray-line.txt").stderr


def test_a_closing_remark_is_skipped_and_zeros_are_not_drawn():
    with pytest.warns(SkippedWarning, match="skipped line 8"):
        ber, fer = (panel.lines for panel in plots.plot(SAMPLES / "bars-with-note.txt").axes)
    for (line,), rates in (ber, A["ber"]), (fer, A["fer"]):
        assert line.get_ydata().tolist() == pytest.approx([*rates, float("nan")], nan_ok=True)


def test_columns_without_headings_are_named_and_never_guessed(basin):
    file = SAMPLES / "no-headings.txt"
    assert named(read_curves(file, ["ebn0_db", "fer"])) == {"": {"ebn0_db": X, **A_FER}}
    assert "--columns" in basin("plot", file, status=2).stderr
    with pytest.raises(InputError, match="expected 3 columns, not 2"):
        read_curves(file, ["ebn0_db", "ber", "fer"])
    with pytest.raises(InputError, match="--columns: 'fre' is no"):
        read_curves(file, ["ebn0_db", "fre"])
    (basin.folder / "counted.txt").write_text("i x y\n0 1,0 0,4\n1 2,0 0,06\n")
    basin("plot", "counted.txt", "--columns", "-,ebn0_db,fer")


def test_names_reach_the_legend():
    for file, names in ("decoder-column", "min-sum"), ("suffixed-headings", "minsum"):
        legend = plots.plot(SAMPLES / f"{file}.csv").legends[0]
        assert [text.get_text() for text in legend.get_texts()] == ["spa", names]


def table(heading, row, between=""):
    """`row` has the fields x, and a and f for the BER and FER of A, b and g for those of B."""
    columns = zip(X, A["ber"], A["fer"], B["ber"], B["fer"])
    rows = [row.format(x=x, a=a, f=f, b=b, g=g, p=round(100 * a, 6)) for x, a, f, b, g in columns]
    return "\n".join([heading, *rows[:2], between, rows[2], ""])


BOTH = {"spa": ONLY_A, "ms": ONLY_B}
SPELLINGS = [
    (table("Eb/N0 [dB] BER FER Time (s)", "{x} {a} {f} 0.5"), {"": A}),
    (table("Eb / N0 in dB Bit Error Rate Frame Error Rate", "{x} {a} {f}"), {"": A}),
    (table("# EbN0 dB  frame errors  BER  FER  run time", "{x} 9 {a} {f} 0.5"), {"": A}),
    (
        table("SNR/dB EbN0 bit errors frame errors BER FER", "1 {x} 9 9 {a} {f}"),
        {"": {**A, "snr_db": [1] * 3}},
    ),
    (table("ebn0 ber fer elapsed time", "{x} {a} {f} 0.5"), {"": A}),
    (table("ebn0 ber fer status", "{x} {a} {f} target reached"), {"": A}),
    (table('"Eb/N0 (dB)" "BER" "FER"', "{x} {a} {f}"), {"": A}),
    (table("# Eb/N0, BER, FER", "{x} {a} {f}"), {"": A}),
    (table("Eb/N0 (dB)\tBER\t\tFER", "{x}\t\t{a}\t{f}"), {"": A}),
    (table("BER vs Eb/N0\nEbN0dB BER FER\n# BER vs SNR", "{x} {a} {f}"), {"": A}),
    (table("$E_b/N_0$ & BER & FER \\\\", "{x} & ${a}$ & {f} \\\\"), {"": A}),
    (table("| Eb/N0 | BER | FER |\n|--|--|--|", "| {x} dB | {a} | {f} |"), {"": A}),
    (table("Eb/N0,BER,FER,BER_std,FER 95% CI", "{x},{a},{f},0.1,0.1"), {"": A}),
    (table("Eb/N0 BER [%] FER", "{x} {p} {f}"), {"": A}),
    (table("Eb/N0 BER % FER", "{x} {p} {f}"), {"": A}),
    (table("Eb/N0;BER in %;FER", "{x};{p};{f}"), {"": A}),
    (table("Eb/N0,ber_percent,FER", "{x},{p},{f}"), {"": A}),
    (table("Eb/N0,%BER,FER", "{x},{p},{f}"), {"": A}),
    (table("Eb/N0,BER,FER\ndB,%,", "{x},{p},{f}"), {"": A}),
    (table("Eb/N0,BER,FER", "{x},{p}%,{f}"), {"": A}),
    (table("Eb/N0 BER FER", "{x} {p} % {f}"), {"": A}),
    (table("Eb/N0,BER (%),FER", "{x},{p} %,{f}"), {"": A}),
    (table("Eb/N0,BER (×10^-2),FER", "{x},{p},{f}"), {"": A}),
    (table("Eb/N0,BER,FER", "{x},{p}×10⁻²,{f}D0"), {"": A}),
    ("Eb/N0 (linear),log10(BER)\n10,-2\n", {"": {"ebn0_db": [10], "ber": [0.01]}}),
    (table("Eb/N0,spa BER,ms BER", "{x},{a},{b}"), BOTH),
    (table("Eb/N0 (dB) BER (spa) BER (ms)", "{x} {a} {b}"), BOTH),
    (table("Eb/N0  BER spa  BER ms", "{x} {a} {b}"), BOTH),
    (table("Eb/N0 BER spa BER ms", "{x} {a} {b}"), BOTH),
    (table("EbN0,BERspa,BERms", "{x},{a},{b}"), BOTH),
    (table("EbN0_ms,EbN0_spa,BER_spa,BER_ms", "{x},{x},{a},{b}"), BOTH),
    (table("spa,,ms,\nBER,Eb/N0,BER,Eb/N0", "{a},{x},{b},{x}"), BOTH),
    (table("EbN0,BER-spa,BER-ms,FER-ms,FER-spa", "{x},{a},{b},{g},{f}"), {"spa": A, "ms": B}),
    (table(",spa,,ms,\nEb/N0,BER,FER,BER,FER", "{x},{a},{f},{b},{g}"), {"spa": A, "ms": B}),
    (table("Eb/N0,BER,BER,FER,FER", "{x},{a},{b},{f},{g}"), {"curve 1": A, "curve 2": B}),
    (
        table("EbN0,BER,EbN0,BER", "{x},{a},{x},{b}") + ",,4,0\n",
        {"curve 1": ONLY_A, "curve 2": {"ebn0_db": [*X, 4], "ber": [*B["ber"], 0]}},
    ),
    (table("Eb/N0 BER Algorithm", "{x} {a} spa\n{x} {b} ms"), BOTH),
    (table("Eb/N0,who,BER,frames", "{x},spa,{a},10\n{x},ms,{b},20"), BOTH),
    (table("iters,Eb/N0,BER", "5,{x},{a}\n50,{x},{b}"), {"5": ONLY_A, "50": ONLY_B}),
    (table("decoder,Eb/N0,BER", ",{x},{a}").replace("\n,1", "\nspa,1"), {"spa": ONLY_A}),
    (table("Eb/N0,BER", "{x},{a}") + table("", "{x},{b}"), {"1": ONLY_A, "2": ONLY_B}),
    (table("Eb/N0,BER,method", "{x},{a},m{x}"), {"": ONLY_A}),
    (table("EbNo [dB] | BER | BLER", "{x} | 0.5 | 1\r{x} | {a} | {f}"), {"": A}),
]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("text", "curves"), SPELLINGS)
def test_other_spellings(text, curves):
    assert named(parse_curves(text.encode(), Path("t"))) == curves


@pytest.mark.parametrize("separator", [" ", ",", "\t", " | "])
@pytest.mark.parametrize(
    "stray",
    [
        "Elapsed 0.5 seconds",
        "1000 frames done",
        "2024-05-01 12:00:01 checkpoint 3",
        "[12:00] saved, 3 of 4",
        "Simulating BER at SNR 3",
        "BER = 1e-3, SNR = 3",
        "Warning: BER 0.003, SNR 2, slow",
        "mean{0}0.01{0}0.2",
    ],
)
def test_other_stray_lines(stray, separator):
    heading, row = separator.join(["EbN0", "BER", "FER"]), separator.join(["{x}", "{a}", "{f}"])
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        curves = parse_curves(table(heading, row, stray.format(separator)).encode(), Path("t"))
    assert named(curves) == {"": A}
    assert [str(note.message) for note in notes] == ["t: skipped line 4: no row of the table"]


@pytest.mark.parametrize("name", [b"M\xfcller", "Müller é".encode() + b"\xfc"])
def test_names_in_another_encoding_give_a_note(name):
    with pytest.warns(SkippedWarning, match="not in UTF-8"):
        (curve,) = parse_curves(b"label,ebn0,ber\n" + name + b",1,0.1\n", Path("t"))
    assert curve.facets["label"].startswith("Müller")
