"""Small runs give the recorded bits, on every instruction set. See tests/digests/README.md."""

import dataclasses
import os

import h5py
import numpy as np
import pytest
from digests import digests
from support.paths import PROGRAM

CASES = digests.read_cases()


@pytest.fixture(scope="module")
def isas():
    return os.environ.get("DIGEST_ISAS", "").split() or digests.available_isas(PROGRAM)


@pytest.mark.parametrize("case", CASES, ids=str)
def test_recorded_bits(case, isas, tmp_path):
    records = digests.read_records(case.area)
    assert (case.name, case.revision) in records, "record it with tests/digests/digests.py"
    assert case.revision == max(revision for name, revision in records if name == case.name)
    for isa in isas:
        (tmp_path / isa).mkdir()
        archive = digests.run(PROGRAM, case, tmp_path / isa, isa)
        faults = digests.differences(case, archive, records[case.name, case.revision])
        assert not faults, f"{isa}: {'; '.join(faults)}. Changed results need a higher revision."


def test_no_recorded_case_was_dropped():
    for path in digests.FOLDER.glob("*.jsonl"):
        recorded = {name for name, _ in digests.read_records(path.stem)}
        assert recorded <= {case.name for case in CASES if case.area == path.stem}


def test_one_changed_bit_is_noticed_and_an_added_column_is_not(tmp_path):
    case = digests.Case("own", "uncoded", 1, "code: {type: uncoded, k: 8}, channel: {sigma: 1}")
    archive = digests.run(PROGRAM, case, tmp_path)
    record = digests.summarize(archive)
    case = dataclasses.replace(case, revision=record["revision"])

    def faults_after(column, change):
        with h5py.File(archive, "r+") as file:
            rates = file["tables/rates"]
            rates.require_dataset(column, (1,), "f8")[:] = change(rates["fer_high"][:], rates)
        return len(digests.differences(case, archive, record))

    assert faults_after("added", lambda high, _: high) == 0
    assert faults_after("fer_high", lambda high, _: high * (1 + 1e-8)) == 0
    assert faults_after("fer_high", lambda high, _: high * (1 + 1e-5)) == 1
    assert faults_after("ber", lambda _, rates: np.nextafter(rates["ber"][:], 1)) == 2


def test_a_revision_that_the_program_does_not_give_is_not_recorded(tmp_path):
    case = digests.Case("own", "uncoded", 999, "code: {type: uncoded, k: 8}, channel: {sigma: 1}")
    with pytest.raises(RuntimeError, match="names revision 999"):
        digests.record_case(PROGRAM, case, tmp_path)
    assert not list(tmp_path.iterdir())
