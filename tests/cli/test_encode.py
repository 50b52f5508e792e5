"""basin encode."""

import random

import pytest

UNCODED = "code: {type: uncoded, k: 4}"


def test_a_crc_follows_each_of_many_messages(basin):
    generator = random.Random(1)
    messages = [f"{generator.getrandbits(20):020b}" for _ in range(150)]
    job = basin.job("code: {type: uncoded, k: 20, crc: x+1}")
    words = basin("encode", job, input="\n".join(messages)).stdout.splitlines()
    assert words == [message + str(message.count("1") % 2) for message in messages]


@pytest.mark.parametrize("code", ["lte, k: 40", "ira, k: 40, q: 3, systematic: false"])
def test_the_words_are_those_that_a_run_sends(basin, code):
    def sent(code):
        job = f"code: {{type: {code}}}\nchannel: {{sigma: 1}}\nframes: {{count: 1}}"
        archive = basin.run(job, "--threads", 1)
        rows = basin.rows("replay", archive, "--point=0", "--frame=9", "--table=received")
        return "".join(row["sent"] for row in rows) + "\n"

    job = basin.job(f"code: {{type: {code}}}")
    assert basin("encode", job, input=sent("uncoded, k: 40")).stdout == sent(code)


def test_separators_comments_and_empty_lines_are_passed_over(basin):
    done = basin("encode", basin.job(UNCODED), input="\ufeff# two\n\n1, 0 1\t1\r\n0001 # last")
    assert done.stdout == "1011\n0001\n"


@pytest.mark.parametrize(
    ("line", "words"),
    [("101", "k = 4 bits, found 3"), ("10111", "found 5"), ("1021", "bit 3 is neither")],
)
def test_a_bad_line_is_named_after_the_good_ones_are_printed(basin, line, words):
    done = basin("encode", basin.job(UNCODED), input=f"1111\n{line}\n0000\n", status=2)
    assert done.stdout == "1111\n"
    assert "standard input:2:" in done.stderr
    assert words in done.stderr


def test_a_sweep_over_codes_is_refused(basin):
    job = basin.job("code: {type: uncoded}\nsweep: {code.k: [2, 3]}")
    assert "several codes" in basin("encode", job, input="11", status=2).stderr
    assert basin("encode", job, "--set", "code.k=2", input="10").stdout == "10\n"
