"""The study floor against exact values, plain simulation and the union bound: `make test-floors`.

Each case prints its figures, which docs/error-floors.md quotes.
"""

import pytest
from support import floors

STOP = "decoder: {max_iterations: 8, stop: {min: 20}}\n"
LAYERED = "algorithm: min-sum, schedule: layered, extrinsic_scale: 0.75"
IRREGULAR = "code: {type: ldpc, n: 200, lambda: {2: 0.25, 3: 0.35, 7: 0.4}, rho: {7: 1}}\n"
REGULAR = "code: {type: ldpc, n: 204, dv: 3, dc: 6, construction: peg}\n"
SYSTEMS = {
    "tanner": (floors.TANNER + "decoder: {max_iterations: 50}\n", "ebn0_db: 5.5"),
    "tanner-layered": (floors.TANNER + f"decoder: {{{LAYERED}}}\n", "ebn0_db: 5.2"),
    "tanner-bsc": (floors.TANNER, "type: bsc, p: 0.016"),
    "regular": (REGULAR, "ebn0_db: 4.8"),
    "regular-layered": (REGULAR + f"decoder: {{{LAYERED}}}\n", "ebn0_db: 4.8"),
    "regular-bec": (REGULAR.replace("204", "96"), "type: bec, p: 0.15"),
    "irregular": (IRREGULAR.replace("n: 200", "n: 200, construction: peg"), "ebn0_db: 5.2"),
    "ira": ("code: {type: ira, k: 100, a: 4, lambda: {4: 1}}\n", "ebn0_db: 6.1"),
    "turbo": ("code: {type: lte, k: 64}\n" + STOP, "ebn0_db: 4.4"),
    "turbo-rayleigh": ("code: {type: lte, k: 40}\n" + STOP, "type: rayleigh, ebn0_db: 7.4"),
    "serial": ("code: {type: serial, k: 48}\n" + STOP, "ebn0_db: 4.95"),
    "product": ("code: {type: product, rows: [8, 4]}\ndecoder: {p: 3}\n", "ebn0_db: 5.6"),
}


def job_of(name):
    system, channel = SYSTEMS[name]
    return system + f"channel: {{{channel}}}\n"


def figures(row):
    return f"{float(row['fer']):.3g} [{float(row['fer_low']):.3g}, {float(row['fer_high']):.3g}]"


def plain_row(basin, job, errors):
    budget = f"frames: {{count: 1e10, errors: {errors}, capture: none}}"
    return basin.table(basin.run(job + budget), "rates")[0]


def rows_by_seed(basin, job, seeds):
    return basin.table(basin.run(f"study: floor\n{job}sweep: {{seed: {list(seeds)}}}"), "floor")


@pytest.mark.parametrize("name", SYSTEMS)
def test_it_agrees_with_plain_simulation(basin, name):
    # In its waterfall the serial code is cheaper to simulate, in more frames than the default.
    is_plain = name == "serial"
    budget = "floor: {decodes: 5e7}\n" if is_plain else ""
    [sampled] = basin.table(basin.run("study: floor\n" + budget + job_of(name)), "floor")
    plain = plain_row(basin, job_of(name), 50)
    print(f"\n{name}: {sampled['method']} {figures(sampled)}, plain {figures(plain)}")
    assert (sampled["method"] == "plain") == is_plain and sampled["converged"] == "1"
    assert floors.overlap(sampled, plain) and floors.overlap(sampled, plain, "ber")


@pytest.mark.parametrize("name", ["uncoded", "repetition"])
def test_intervals_cover_exact_rates_near_1e_30(basin, name):
    if name == "uncoded":
        job = "code: {type: uncoded, k: 20}\nchannel: {sigma: 0.085}\n"
        truth = floors.any_of([floors.tail(1 / 0.085)] * 20)
    else:
        lengths = [3, 3, 4, 4, 4, 6]
        job = floors.repetition_code(basin.folder, lengths) + "channel: {sigma: 0.15}\n"
        truth = floors.repetition_fer(0.15, lengths)
    covered = sum(floors.covers(row, truth) for row in rows_by_seed(basin, job, range(1, 201)))
    print(f"\n{name}: {covered} of 200 intervals cover {truth:.3g}")
    assert covered >= 180


@pytest.mark.parametrize("name", ["tanner-bsc", "product"])
def test_intervals_cover_plain_simulation_over_seeds(basin, name):
    """The reference has an error of its own, which is added to each interval in quadrature."""
    plain = plain_row(basin, job_of(name) + "seed: 1000\n", 400)
    rows = rows_by_seed(basin, job_of(name), range(1, 21))
    covered = sum(floors.overlap(row, plain, errors=1.96) for row in rows)
    mean = sum(float(row["fer"]) for row in rows) / len(rows)
    own = sum(floors.covers(row, mean) for row in rows)
    print(
        f"\n{name}: {covered} of 20 agree with {figures(plain)}; {own} cover their mean {mean:.3g}"
    )
    # At a true 95%, fewer than 16 of 20 has a chance of 0.3%.
    assert covered >= 16 and own >= 16


def test_a_turbo_floor_approaches_the_union_bound(basin):
    job = "code: {type: turbo, k: 128, feedback: 13, forward: 15}\nchannel: {ebn0_db: 9}\n"
    [bound] = basin.table(basin.run("study: bound\n" + job), "bound")
    [sampled] = basin.table(basin.run("study: floor\n" + job + STOP), "floor")
    print(f"\nturbo: {figures(sampled)}, bound {float(bound['fer']):.3g}")
    # No decoder beats maximum likelihood, and this one loses under 0.05 dB, which is a third here.
    assert float(bound["fer"]) <= float(sampled["fer_high"])
    assert float(sampled["fer_low"]) <= 1.4 * float(bound["fer"])
