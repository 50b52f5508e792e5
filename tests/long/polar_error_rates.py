"""Polar codes against published error rates."""

import math

import pytest

# Errors and frames from github.com/aff3ct/error_rate_references, commit 021a9e0.
PUBLISHED = [
    ("k: 512, n: 1024", "algorithm: sc", 2.5, 501, 31983, 200000),
    (
        "k: 1024, n: 2048, crc: crc32, construction: {design_ebn0_db: 1.5}",
        "algorithm: scl, list: 8",
        1.5,
        213,
        5930,
        20000,
    ),
]


@pytest.mark.parametrize("systematic", ["true", "false"])
@pytest.mark.parametrize(("code", "decoder", "ebn0_db", "errors", "frames", "ours"), PUBLISHED)
def test_a_published_error_rate_is_met(
    basin, systematic, code, decoder, ebn0_db, errors, frames, ours
):
    archive = basin.run(
        f"{{code: {{type: polar, {code}, systematic: {systematic}}}, decoder: {{{decoder}}}, "
        f"channel: {{ebn0_db: {ebn0_db}}}, frames: {{count: {ours}, capture: none}}}}",
        "--threads=1",
    )
    found = int(basin.table(archive, "rates")[0]["frame_errors"])
    print(f"\n{code}, systematic: {systematic}: {found} errors in {ours} frames")
    pooled = (found + errors) / (ours + frames)
    deviation = math.sqrt(pooled * (1 - pooled) * (1 / ours + 1 / frames))
    assert abs(found / ours - errors / frames) < 3 * deviation
