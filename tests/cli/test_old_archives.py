"""Archives of every released format must stay usable. mk/archives.mk tells how they were made."""

import shutil

import h5py
import pytest


@pytest.mark.parametrize("version", [1, 2])
def test_each_format_opens_whole(basin, version):
    samples = basin.root / "tests" / "archives"
    old = shutil.copy(samples / f"format-{version}.h5", basin.folder)
    with h5py.File(old) as archive:
        assert archive.attrs["format_version"] == version
        for name, table in archive["tables"].items():
            assert len(basin.table(old, name)) == len(table["point"])
    assert "80 items in 4 of 4 samples" in basin("verify", old).stdout

    last = basin.table(old, "trajectories")[-1]
    replayed = basin.rows("replay", old, "--point", last["point"], "--frame", last["frame"])[-1]
    assert (replayed["entropy"], replayed["bit_errors"]) == (last["entropy"], last["bit_errors"])

    basin("run", old, "--set", "frames.count=50")
    basin("run", samples / f"format-{version}.yaml", "--set", "frames.count=50", "-o", "new.h5")
    for name in ("rates", "stopping", "frames", "trajectories"):
        assert basin.table(old, name) == basin.table("new.h5", name)
