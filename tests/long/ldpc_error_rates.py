"""LDPC error rates: published points of the standards, and the floor that edge growth removes."""

import math

import pytest

# Errors and frames from github.com/aff3ct/error_rate_references, commit 021a9e0.
PUBLISHED = [
    ("dvb-s2, n: 16200, rate: 8/9", "max_iterations: 10", 4.0, 100, 1531),
    (
        "dvb-s2, n: 16200, rate: 3/4",
        "algorithm: min-sum, extrinsic_scale: 0.75, schedule: layered, max_iterations: 10",
        2.7,
        102,
        1904,
    ),
    ("wifi, n: 648, rate: 5/6", "schedule: layered, max_iterations: 10", 3.75, 103, 3106),
    (
        "wimax, n: 576, rate: 1/2",
        "algorithm: min-sum, extrinsic_scale: 0.825, schedule: layered, max_iterations: 100, "
        "stop: none",
        1.75,
        101,
        2131,
    ),
]

IRA = (
    "type: ira, k: 10000, a: 8, lambda: {2: 0.0549105, 3: 0.11576677, 6: 0.08573348, "
    "7: 0.15735486, 15: 0.06369134, 16: 0.15946559, 29: 0.1354008, 68: 0.02974321, 69: 0.19793345}"
)


def frame_errors(basin, code, decoder, ebn0_db, frames):
    archive = basin.run(
        f"{{code: {{{code}}}, decoder: {{{decoder}}}, channel: {{ebn0_db: {ebn0_db}}}, "
        f"frames: {{count: {frames}, capture: none}}}}",
        "--threads=1",
    )
    errors = int(basin.table(archive, "rates")[0]["frame_errors"])
    print(f"\n{code}: {errors} errors in {frames} frames")
    return errors


@pytest.mark.parametrize(("standard", "decoder", "ebn0_db", "errors", "frames"), PUBLISHED)
def test_a_published_error_rate_is_met(basin, standard, decoder, ebn0_db, errors, frames):
    ours = 4096
    found = frame_errors(basin, f"type: ldpc, standard: {standard}", decoder, ebn0_db, ours)
    pooled = (found + errors) / (ours + frames)
    deviation = math.sqrt(pooled * (1 - pooled) * (1 / ours + 1 / frames))
    assert abs(found / ours - errors / frames) < 3 * deviation


def test_edge_growth_lowers_the_floor_of_a_designed_ira_code_tenfold(basin):
    decoder = "schedule: turbo, max_iterations: 60"
    random, grown = (
        frame_errors(basin, f"{IRA}, construction: {construction}", decoder, 1.5, 2048)
        for construction in ("random", "peg")
    )
    assert 10 * (grown + 3) < random
