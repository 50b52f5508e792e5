"""Uses an installed package from another folder. Given an archive, it expects no library."""

import subprocess
import sys
from pathlib import Path

import basin

SOURCE = Path(__file__).resolve().parents[2]
JOB = {"code": {"type": "ldpc", "n": 96, "dv": 3, "dc": 6}, "channel": {"ebn0_db": 2}}


def use_reader(archive):
    subprocess.run([sys.executable, "-m", "basin", "plot", archive, "-o", "a.png"], check=True)
    try:
        basin.run(JOB)
    except basin.MissingLibraryError as failure:
        assert "Missing: a C compiler" in str(failure), failure
    else:
        raise AssertionError("it ran without a compiler")


def use_library():
    system = basin.System(JOB)
    frames = system.frames(range(1000))
    errors = (system.decode(frames.llrs).bits != frames.messages).sum()
    assert basin.run(JOB, "built-in.h5").table("rates")["bit_errors"][0] == errors > 0
    flags = ["-shared", "-fPIC", f"-I{basin.include_folder()}", "-o", "mine.so"]
    subprocess.run(["cc", SOURCE / "examples" / "min_sum.c", *flags], check=True)
    assert basin.run(JOB, "mine.h5", plugin="mine.so").complete
    subprocess.run([basin.sealed.find_program(), "verify", "built-in.h5"], check=True)


assert not Path(basin.__file__).is_relative_to(SOURCE / "analysis")
if sys.argv[1:]:
    use_reader(sys.argv[1])
else:
    use_library()
print(f"{Path(basin.__file__).parent} works")
