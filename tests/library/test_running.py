"""basin.run, a decoder in Python, and the tables that come back."""

import json
import os
import signal
import subprocess
import sys
import types
from functools import partial

import basin
import numpy as np
import pytest
from basin._identity import identity_of

LDPC = {"type": "ldpc", "n": 96, "dv": 3, "dc": 6}
TURBO = {"type": "turbo", "k": 40, "feedback": 13, "forward": 15}
JOB = {"code": LDPC, "channel": {"ebn0_db": [1, 2]}, "frames": {"count": 3000, "errors": 400}}
UNCODED = {"code": {"type": "uncoded", "k": 64}, "channel.ebn0_db": 3, "frames.count": 8192}


def counts(archive):
    rates = archive.table("rates")
    return [rates[name].tolist() for name in ("frames", "frame_errors", "bit_errors")]


def signs(llrs):
    return llrs < 0


def python(script, *launcher, **environment):
    command = [*launcher, sys.executable, "-c", script]
    options = {"capture_output": True, "text": True, "timeout": 300}
    done = subprocess.run(command, env={**os.environ, **environment}, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_a_run_gives_the_results_and_the_messages_of_the_command(program):
    expected = counts(basin.Archive(program.run(json.dumps(JOB), "--threads", 1)))
    archive = basin.run(JOB, "first.h5", threads=1)
    assert (archive.name, counts(archive)) == ("first", expected)
    wrong = program.job("code: {type: ldcp}")
    with pytest.raises(basin.InputError) as refusal:
        basin.run(wrong)
    assert program("run", wrong, status=2).stderr == f"basin: {refusal.value}\n"


def test_arrays_are_stored_with_the_job_and_an_open_archive_is_extended(program):
    orders = [np.arange(40)[::-1], np.random.default_rng(1).permutation(40)]
    job = {"code": TURBO, "channel.ebn0_db": np.arange(2.0), "frames.count": 32}
    first = basin.run({**job, "sweep": {"code.interleaver": orders}}, "a.h5", threads=1)
    second = basin.run("a.h5", overrides={"frames.count": 2048}, threads=1)
    assert (counts(first)[0], counts(second)[0]) == ([32] * 4, [2048] * 4)
    assert np.array_equal(second.code_arrays(1)["permutation"], orders[1])
    assert "recomputed  ok" in program("verify", "a.h5", "--seconds", 0).stdout


LINKS = {
    "ldpc": {**JOB, "decoder": {"algorithm": "min-sum", "offset": 0.3, "stop": "syndrome"}},
    "crc": {**JOB, "code": {"type": "lte", "k": 40, "crc": "crc24a"}, "decoder.max_iterations": 2},
    "repeated": {
        **JOB,
        "code": {"type": "ldpc", "standard": "nr", "k": 40, "n": 300},
        "modulation": "qam16",
        "frames": {"count": 300},
    },
    "polar": {**JOB, "code": {"type": "polar", "standard": "nr", "k": 30, "n": 70}},
    "zeros": {**JOB, "source": "zeros", "channel": {"type": "bsc", "p": 0.07}},
}


@pytest.mark.parametrize("name", LINKS)
def test_a_function_that_calls_the_built_in_decoder_gives_its_counts(name):
    system = basin.System(LINKS[name])
    own = basin.run(LINKS[name], "own.h5", decoder=lambda llrs: system.decode(llrs).bits)
    expected = counts(basin.run(LINKS[name], "built-in.h5", threads=1))
    if name == "zeros":  # only frames for a plug-in are always mirrored
        assert abs(counts(own)[1][0] - expected[1][0]) < 4 * np.sqrt(2 * expected[1][0])
    else:
        assert counts(own) == expected
    assert "undetected" not in own.table("rates")


def test_a_decoder_that_always_says_zero_gains_nothing_from_all_zero_frames():
    job = {**UNCODED, "source": "zeros", "frames.count": 256}
    archive = basin.run(job, "a.h5", decoder=lambda llrs: np.zeros_like(llrs))
    assert abs(archive.table("rates")["ber"][0] - 0.5) < 4 * 0.5 / np.sqrt(256 * 64)


@pytest.fixture
def interruptible():
    """A shell starts its background jobs with SIGINT ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.parametrize("stop", ["signal", "exception"])
def test_an_interrupted_run_keeps_its_work_and_resumes_to_the_same_counts(stop, interruptible):
    seen, armed = [], [True]

    def decoder(llrs):
        seen.append(len(llrs))
        if armed and sum(seen) > 20000:
            armed.clear()
            if stop == "exception":
                raise ZeroDivisionError
            os.kill(os.getpid(), signal.SIGINT)
        return llrs < 0

    job = {**UNCODED, "frames.count": 200000, "frames.capture": "none"}
    with pytest.raises(KeyboardInterrupt if stop == "signal" else ZeroDivisionError):
        basin.run(job, "a.h5", decoder=decoder)
    with pytest.warns(basin.IncompleteWarning):
        kept = counts(basin.Archive("a.h5"))[0][0]
    seen.clear()
    resumed = basin.run(job, "a.h5", decoder=decoder)
    assert 0 < kept < 200000 and sum(seen) == 200000 - kept
    assert counts(resumed) == counts(basin.run(job, "b.h5", threads=1))


def test_a_time_limit_returns_an_incomplete_archive():
    with pytest.warns(basin.IncompleteWarning):
        archive = basin.run({**UNCODED, "frames.count": 1e12}, time_limit=0.1, threads=1)
    assert not archive.complete


def test_another_function_is_refused_unless_accepted(program):
    def other(llrs):
        return llrs <= 0

    first = basin.run(UNCODED, "a.h5", decoder=signs).job["decoder"]["plugin"]
    assert first["name"] == "signs"
    longer = {**UNCODED, "frames.count": 9216}
    with pytest.raises(basin.InputError, match=f"{first['sha256'][0]}.*accept_plugin"):
        basin.run(longer, "a.h5", decoder=other)
    with pytest.raises(basin.InputError, match="decoder.algorithm"):
        basin.run(longer, "a.h5")
    assert "as decoder=" in program("run", "a.h5", status=2).stderr
    both = basin.run(longer, "a.h5", decoder=other, accept_plugin=True)
    assert both.job["decoder"]["plugin"]["sha256"][:-1] == first["sha256"]
    assert counts(both)[0] == [9216]


def test_a_decoder_is_known_by_its_code_and_its_constants():
    def closure(weights):
        return lambda llrs: llrs * weights < 0

    class Decoder:
        def __init__(self, offset):
            self.offset, self.calls = offset, 0

        def __call__(self, llrs):
            self.calls += 1
            return llrs < self.offset

    used = Decoder(1)
    used(0)
    assert identity_of(used) == identity_of(Decoder(1))
    assert identity_of(closure(np.ones(3))) == identity_of(closure(np.ones(3)))
    decoders = [closure(1), closure(2), closure(np.ones(3)), closure(np.zeros(3)), used, Decoder(2)]
    decoders += [partial(np.less, 0), partial(np.less, 1), partial(np.greater, 0), signs]
    assert len({identity_of(decoder) for decoder in decoders}) == len(decoders)


@pytest.mark.parametrize(
    ("decoder", "message"),
    [(lambda llrs: llrs, "only 0 and 1"), (lambda llrs: llrs[:, 1:] < 0, r"\(64, 64\), not")],
)
def test_a_wrong_result_ends_the_run_and_is_not_counted(decoder, message):
    with pytest.raises(basin.InputError, match=message):
        basin.run(UNCODED, "a.h5", decoder=decoder)
    with pytest.warns(basin.IncompleteWarning):
        assert not basin.Archive("a.h5").has("rates")


def test_the_bar_shows_on_request_and_in_a_notebook(capsys, monkeypatch):
    basin.run(UNCODED, "quiet.h5", threads=1)
    assert capsys.readouterr().err == ""
    basin.run(UNCODED, "loud.h5", threads=1, progress=True)
    assert "#] 100%, 1 of 1 points, done in" in capsys.readouterr().err

    shown = []

    def display(forms, **_):
        shown.append(forms["text/html"])
        return types.SimpleNamespace(update=display)

    shell, module = types.SimpleNamespace(kernel=1), types.SimpleNamespace(display=display)
    ipython = types.SimpleNamespace(get_ipython=lambda: shell, display=module)
    monkeypatch.setitem(sys.modules, "IPython", ipython)
    basin.run(UNCODED, "notebook.h5", threads=1)
    assert '<progress value="1.0000"' in shown[-1]


def test_tables_print_and_convert():
    archive = basin.run({**JOB, "frames": {"count": 40, "capture": "all"}}, threads=1)
    table = archive.table("frames")
    assert len(str(table).splitlines()) == 33 and str(table).endswith("80 rows")
    hostile = basin.Table({"<b>": basin.table.Column(lambda: np.array(["<script>"]))}, 1)
    assert "&lt;script&gt;" in hostile._repr_html_() and "<b>" not in hostile._repr_html_()
    pytest.importorskip("pandas")
    by_point = table.to_pandas().groupby("ebn0_db")["bit_errors"].sum()
    assert by_point.tolist() == counts(archive)[2]


def test_without_the_library_archives_open_and_the_rest_says_why():
    basin.run(UNCODED, "a.h5", threads=1)
    script = """import basin
print(basin.Archive("a.h5").name)
try:
    basin.System("code: uncoded")
except basin.MissingLibraryError as failure:
    print(failure)"""
    name, message = python(script, BASIN_LIBRARY="absent.so").splitlines()
    assert name == "a" and "C library" in message and "absent.so" in message


BESIDE_H5PY = f"""import ctypes, os, threading
FIRST
import basin, h5py
basin.run({UNCODED}, "read.h5", threads=1).close()
job = {{**{UNCODED}, "frames.count": 3e5}}
options = dict(threads=1, checkpoint=1e-3)
thread = threading.Thread(target=basin.run, args=(job, "written.h5"), kwargs=options)
with h5py.File("own.h5", "w") as own:
    thread.start()
    while thread.is_alive():
        own.attrs["text"] = basin.Archive("read.h5").name
    print(own.attrs["text"], basin.Archive("written.h5").table("rates")["frames"])
"""


@pytest.mark.parametrize("first", ["import h5py", "ctypes.CDLL(os.environ['BASIN_LIBRARY'])"])
def test_h5py_works_during_a_run_whichever_is_loaded_first(first):
    assert python(BESIDE_H5PY.replace("FIRST", first)) == "read [300000]\n"


@pytest.mark.parametrize("order", ["mpi4py.MPI, basin", "basin"])
def test_two_ranks_share_several_runs_beside_mpi4py(program, order):
    pytest.importorskip("mpi4py")
    script = f"""import {order}
for name in "a.h5", "b.h5":
    archive = basin.run({UNCODED}, name, decoder=lambda llrs: llrs < 0)
from mpi4py import MPI
assert (archive is None) == (MPI.COMM_WORLD.rank == 1) and MPI.COMM_WORLD.allreduce(1) == 2
"""
    python(script, *program.command(ranks=2)[:-1])
    archive = basin.Archive("b.h5")
    assert archive.runs["ranks"].tolist() == [2]
    assert counts(archive) == counts(basin.run(UNCODED, "c.h5", threads=1))
