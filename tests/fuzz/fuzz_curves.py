"""Atheris target for the reader of other programs' curves: any text is read or refused."""

import math
import sys
import warnings
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["basin.foreign"]):
    from basin import InputError
    from basin.archive import CHANNEL_UNITS
    from basin.foreign import SkippedWarning, parse_curves


def check(data):
    for columns in (), ("ebn0_db", "fer"):
        try:
            curves = parse_curves(data, Path("fuzz"), columns)
        except InputError:
            continue
        for curve in curves:
            table = curve.table()
            assert table.keys() & set(CHANNEL_UNITS)
            assert table.keys() & {"ber", "fer"}
            for name, values in table.items():
                assert not any(map(math.isinf, values))
                assert name in CHANNEL_UNITS or not ((values < 0) | (values > 1)).any()
        return


warnings.simplefilter("error")
warnings.simplefilter("ignore", SkippedWarning)
atheris.Setup(sys.argv, check)
atheris.Fuzz()
