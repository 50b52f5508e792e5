"""Everything in examples/ that is not run by tests/install, at a small budget."""

import os
import re
import subprocess
import sys
from pathlib import Path

import basin
import basin.plots
import numpy as np
import pytest
from support.paths import ROOT

EXAMPLES = ROOT / "examples"


def output_of(*command):
    done = subprocess.run(command, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_bit_flipping_corrects_most_of_the_channels_errors(plugin):
    budget = {"frames.count": 64, "channel.ebn0_db": 5}
    archive = basin.run(EXAMPLES / "gdbf.yaml", overrides=budget, plugin=plugin("gdbf"), threads=1)
    rates = archive.table("rates")
    assert rates["decoder.settings.threshold"].tolist() == [-0.9, -0.6, -0.3]
    assert np.all(rates["ber"] < 0.0377 / 10)  # Q(sqrt(10^0.5)) before decoding
    assert len(set(rates["mean_iterations"])) == 3


def test_the_c_handle_counts_the_errors_of_a_run(compile_c):
    library = Path(os.environ["BASIN_LIBRARY"])
    compile_c("examples/decode_frames.c", "decode_frames", library, f"-Wl,-rpath,{library.parent}")
    Path("job.yaml").write_text("code: {type: lte, k: 40}\nchannel.ebn0_db: 1\nframes.count: 100")
    errors = basin.run("job.yaml", threads=1).table("rates")["frame_errors"][0]
    assert errors > 0
    assert output_of("./decode_frames", "job.yaml", "1") == f"{errors} of 100 frames are wrong\n"


def test_the_python_decoder_beats_plain_min_sum():
    output_of(sys.executable, EXAMPLES / "own_decoder.py", "64")
    plain, own = (
        basin.Archive(f"{name}.h5").table("rates") for name in ("min_sum", "self_corrected")
    )
    assert own["bit_errors"].sum() < 0.7 * plain["bit_errors"].sum()
    assert Path("own_decoder.png").stat().st_size


@pytest.mark.parametrize("page", ["python.md", "own-decoder.md"])
def test_the_code_in_the_manual_runs(page):
    blocks = re.findall(r"(?s)```(\w+)\n(.*?)```", (ROOT / "docs" / page).read_text())
    Path("mine.c").write_text("".join(text for language, text in blocks if language == "c"))
    script = "\n".join(text for language, text in blocks if language == "python")
    assert "frame_errors" in output_of(sys.executable, "-c", script)
    if page == "own-decoder.md":
        names = "mine.h5", "sum-product.h5", "undecoded.h5"
        best, built_in, worst = (basin.Archive(name).table("rates")["fer"] for name in names)
        assert np.all(best < built_in) and np.all(built_in < worst)


def test_the_notebook_designs_a_code_and_plots_its_floor():
    output_of(sys.executable, EXAMPLES / "error_floor.py", "2000")
    assert basin.Archive("floor.h5").table("floor")["ebn0_db"].tolist() == [4, 5, 6]
    assert basin.Archive("waterfall.h5").table("rates")["frame_errors"][0] >= 100
    assert basin.plots.plot("waterfall.h5", "floor.h5", kind="fer").axes[0].get_xlim()[1] >= 6
    assert Path("error_floor.png").stat().st_size
