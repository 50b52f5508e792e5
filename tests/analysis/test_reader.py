"""The Python reader gives what `basin show` and `basin replay` print."""

import shutil

import h5py
import numpy as np
import pytest
from basin import Archive, InputError


def assert_same(table, rows):
    assert list(table) == list(rows[0])
    for name, column in table.items():
        printed = [row[name] for row in rows]
        if column.dtype.kind == "U":
            assert column.tolist() == printed
        else:
            np.testing.assert_array_equal(column, [float(text or "nan") for text in printed])


@pytest.mark.parametrize("name", ["frames", "stopping", "orbits", "exit", "density", "threshold"])
def test_every_table_equals_what_show_prints(basin, archives, name):
    with Archive(archives[name]) as archive:
        filled = list(filter(archive.has, archive.table_names))
        assert filled
        for table in filled:
            assert_same(archive.table(table), basin.table(archives[name], table))


def test_a_trajectory_equals_its_replay(basin, archives):
    rows = basin.rows("replay", archives["frames"], "--point", 1, "--frame", 37)
    with Archive(archives["frames"]) as archive:
        trajectory = archive.trajectory(1, 37)
        assert trajectory["entropy"].tolist() == [float(row["entropy"]) for row in rows]
        assert set(trajectory["ebn0_db"]) == {0}
        with pytest.raises(InputError, match="frame 64 of point 1 was not captured"):
            archive.trajectory(1, 64)
        with pytest.raises(InputError, match="no point 6"):
            archive.trajectory(6, 0)


def test_pooled_seeds_keep_their_trajectories_apart(basin):
    job = "code: {type: uncoded, k: 50}\nchannel.ebn0_db: 0\nframes: {count: 4, capture: all}"
    runs = [basin.run(job, "--set", f"seed={seed}") for seed in (1, 2)]
    basin("merge", "-o", "pooled.h5", *runs)
    with Archive(basin.folder / "pooled.h5") as pooled:
        assert pooled.seeds == [1, 2]
        for seed, run in zip((1, 2), runs):
            with Archive(run) as alone:
                expected = alone.trajectory(0, 2)["entropy"].tolist()
            assert pooled.trajectory(0, 2, seed)["entropy"].tolist() == expected


def test_the_job_and_the_code_come_back(archives):
    with Archive(archives["frames"]) as archive:
        assert (archive.name, archive.study, archive.complete) == ("frames", "frames", True)
        assert archive.job["sweep"] == {"decoder.llr_scale": [3, 1]}
        assert [sorted(array) for array in archive.code_arrays().values()] == [list(range(64))]
        scales = [
            (key, rows.row_count)
            for key, rows in archive.table("rates").groups("decoder.llr_scale")
        ]
        assert scales == [(3, 3), (1, 3)]


def test_columns_are_read_only_when_used(archives):
    with Archive(archives["frames"]) as archive:
        rates = archive.table("rates")
        assert len(rates["ber"]) == 6
    assert len(rates["ber"]) == 6
    with pytest.raises(InputError, match="closed"):
        rates["fer"]


def test_bad_files_get_one_clear_line(archives, tmp_path):
    whole = archives["frames"].read_bytes()
    (tmp_path / "empty.h5").touch()
    (tmp_path / "half.h5").write_bytes(whole[: len(whole) // 2])
    h5py.File(tmp_path / "foreign.h5", "w").close()
    with h5py.File(shutil.copy(archives["frames"], tmp_path / "newer.h5"), "r+") as newer:
        newer.attrs["format_version"] = 99
    expected = {
        "absent": "no such file",
        "empty": "not a Basin archive",
        "half": "damaged",
        "foreign": "an HDF5 file, but not a Basin archive",
        "newer": "format 99 needs a newer Basin",
    }
    for name, words in expected.items():
        with pytest.raises(InputError, match=words):
            Archive(tmp_path / f"{name}.h5")
