"""A program written against the Python package of release 0.1.0. Never edit it.

usage: program.py ARCHIVE    the archive of job.yaml
"""

import sys
from pathlib import Path

import basin
import numpy as np
from basin import plots, report
from basin.table import Column

path = Path(sys.argv[1])
with basin.Archive(path=path) as archive:
    assert (archive.path, archive.name, archive.study) == (path, "job", "frames")
    assert (archive.code, archive.channel_unit, archive.complete) == ("uncoded", "ebn0_db", True)
    assert (archive.shard, archive.seeds, archive.swept_keys) == ((0, 1), [1], [])
    assert (archive.job["code"]["k"], archive.files, archive.code_arrays(system=0)) == (100, {}, {})
    assert archive.table_names[0] == archive.main_tables[0] == "rates"
    assert archive.has(table="rates") and not archive.has("orbits")
    assert archive.row_counts(table="frames").tolist() == [64, 64]
    assert archive.points["value"].tolist() == [0, 3]
    assert archive.systems["code_index"].tolist() == [0]
    assert archive.runs["ranks"].tolist() == [1]
    assert archive.trajectory(point=1, frame=5, seed=None)["iteration"].tolist() == [1]
    assert archive.table(name="rates", point=1).row_count == 1

    rates = archive.table("rates")
    assert isinstance(rates, basin.Table) and rates.help and "ber" in dict(rates)
    assert rates.columns["ebn0_db"].unit == "dB" and rates.columns["ber"].help
    assert rates.where(column="ebn0_db", value=3)["point"].tolist() == [1]
    assert rates.take(rows=np.array([1, 0]))["point"].tolist() == [1, 0]
    assert [value for value, _ in rates.groups(column="ebn0_db")] == [0, 3]
    print("bit errors", *rates["bit_errors"])

    assert plots.kinds_for(archive=archive)[0] == "rates" and plots.KINDS["ber"].help
    figure = plots.plot(archive, path, kind="ber", points=[0, 1], frames=(), title="Title")
    assert plots.render(figure=figure, file_format="svg").startswith(b"<?xml")
    plots.save(figure=figure, path="figure.pdf")
    assert Path("figure.pdf").read_bytes().startswith(b"%PDF")
    assert "<h1>Title</h1>" in report.report(archives=[archive], title="Title")

assert path.name in report.index(folders=[path.parent], link_from=path.parent, title=None)
assert basin.Table({"a": Column(lambda: np.arange(3))}, row_count=3, help="")["a"].sum() == 3
basin.Archive(path).close()
try:
    basin.Archive("absent.h5")
    sys.exit("an absent archive was opened")
except basin.InputError as refusal:
    assert isinstance(refusal, ValueError)
