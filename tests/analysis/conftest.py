"""One small archive of each study, made once."""

import subprocess
import sys

import pytest
from support.paths import PROGRAM, ROOT

sys.path.insert(0, str(ROOT / "analysis"))

HOSTILE = '_=1+1, "q" <script>alert(1)</script> $\\frac{$ x_1 % & \\$'
TURBO = "code: {type: turbo, k: 64, feedback: 37, forward: 21}\n"
SMALL_LDPC = (
    "code: {type: ldpc, n: 48, dv: 3, dc: 6, construction: peg}\ndecoder: {max_iterations: 10}\n"
)
JOBS = {
    "frames": TURBO
    + """
channel: {ebn0_db: [1, 0, 7]}
decoder: {max_iterations: 150, stop: genie}
frames: {count: 64, capture: all}
sweep: {decoder.llr_scale: [3, 1]}
""",
    "hostile": f"name: '{HOSTILE}'\ncode: uncoded\nchannel: {{ebn0_db: [0, 2]}}\nframes.count: 16",
    "stopping": TURBO
    + """
channel: {ebn0_db: [0, 2]}
decoder: {max_iterations: 6}
frames: {count: 32, compare_rules: [genie, {zed: 0.06}]}
""",
    "orbits": TURBO
    + """
study: orbits
channel: {ebn0_db: [-9, -4, -1, 6]}
decoder: {llr_scale: 3}
orbits: {frames: [0, 1], transient: 40, iterations: 64, bifurcations: false}
""",
    "bound": TURBO + "study: bound\nchannel: {ebn0_db: [1, 4, 7]}",
    "exit": TURBO
    + """
study: exit
channel: {ebn0_db: 1}
exit: {bits: 1000, ia: [0, 0.5, 1], threshold: false, histograms: [1, 2]}
""",
    "density": """
study: density
code: {type: ldpc, lambda: {3: 1}, rho: {6: 1}}
channel: {type: bec, p: [0.4, 0.45]}
density: {method: [exact, 1]}
""",
    "floor": SMALL_LDPC + "study: floor\nchannel: {ebn0_db: [2, 11]}\nfloor.decodes: 30000",
    "trapping": SMALL_LDPC + "study: trapping\ntrapping: {max_a: 5, max_b: 3}",
    "threshold": """
study: density
code: {type: ldpc, lambda: {3: 1}, rho: {6: 1}}
density: {bins: 32, max_iterations: 50}
""",
}


@pytest.fixture(scope="session")
def archives(tmp_path_factory):
    folder = tmp_path_factory.mktemp("archives")
    for name, text in JOBS.items():
        (folder / f"{name}.yaml").write_text(text)
        command = [PROGRAM, "run", f"{name}.yaml", "-o", f"{name}.h5", "--quiet", "--threads", "1"]
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    return {name: folder / f"{name}.h5" for name in JOBS}


@pytest.fixture
def hostile_name():
    return HOSTILE
