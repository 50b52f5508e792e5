"""A search for error events that would take far too long."""

import json

ENDLESS = """
study: bound
code: {type: lte, k: 1024}
channel: {ebn0_db: 2}
bound: {max_input_weight: 8, max_distance: 60}
"""


def test_check_says_that_the_search_has_no_estimate(basin):
    job = basin.job(ENDLESS)
    assert json.loads(basin("check", job, "--format", "json").stdout)["core_hours"] is None
    assert "no estimate" in basin("check", job).stdout


def test_the_time_limit_ends_the_search(basin):
    arguments = ["--threads", 1, "--time-limit", "00:00:01"]
    assert "at the time limit" in basin("run", basin.job(ENDLESS), *arguments, status=75).stderr
