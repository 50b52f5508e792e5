"""basin run as mpirun, srun and sbatch start it. Slurm is played by its variables and by mocks."""

import os
import pty
import subprocess

import pytest
from support.paths import PROGRAM, ROOT
from support.runs import assert_same_results, frames_in

TINY = "code: {type: uncoded, k: 16}\nchannel: {ebn0_db: [0, 2]}\nframes: {count: 3000}\n"
NO_TERMINAL = {"stdin": subprocess.DEVNULL, "start_new_session": True}


def task_of_srun(task, tasks, **more):
    step = {"SLURM_STEP_ID": 0, "SLURM_STEP_NUM_TASKS": tasks, "SLURM_PROCID": task, **more}
    return {**os.environ, **{name: str(value) for name, value in step.items()}}


def launch(basin, command):
    return subprocess.run(command, cwd=basin.folder, capture_output=True, text=True, timeout=600)


@pytest.mark.parametrize("task", [0, 3])
@pytest.mark.parametrize("inherited", [{}, {"SLURM_PTY_PORT": 1}], ids=["", "pty"])
def test_copies_that_srun_did_not_connect_are_refused(basin, task, inherited):
    job = basin.job(TINY)
    said = basin("run", job, env=task_of_srun(task, 4, **inherited), status=2, **NO_TERMINAL).stderr
    assert "4 copies" in said and "srun --mpi=pmix" in said and "--shard" in said
    assert list(basin.folder.iterdir()) == [job]


def test_an_inherited_pty_port_does_not_turn_mpi_off(basin):
    command = basin.command("run", basin.job(TINY), ranks=2)
    step = ["env", "-u", "OMPI_COMM_WORLD_SIZE", "SLURM_PTY_PORT=1", "SLURM_STEP_NUM_TASKS=2"]
    done = launch(basin, [*command[:-3], *step, *command[-3:]])
    assert done.returncode == 0 and "in 2 ranks" in done.stderr, done.stderr


def test_what_is_typed_in_the_shell_of_srun_pty_runs_alone(basin):
    ours, theirs = pty.openpty()
    shell = task_of_srun(0, 4, SLURM_PTY_PORT=1, PMIX_RANK=0)
    assert "ranks" not in basin("run", basin.job(TINY), env=shell, stdin=theirs).stderr
    os.close(ours)
    os.close(theirs)


def test_a_batch_script_can_run_the_program_directly_without_mpi(basin):
    allocation = {"SLURM_JOB_ID": "7", "SLURM_NTASKS": "4", "SLURM_PROCID": "0"}
    allocation |= {"SLURM_CPUS_ON_NODE": "1", "OMPI_MCA_pml": "absent"}  # MPI could not start
    done = basin("run", basin.job(TINY), env={**os.environ, **allocation})
    assert "on 1 thread (" in done.stderr and "6000 frames" in done.stderr


def test_a_batch_script_that_inherited_a_step_is_not_taken_for_its_task(basin):
    script = basin.folder / "slurm_script"
    script.write_text('export SLURM_TASK_PID=$$; "$@"; exit')
    command = ["sh", script, *basin.command("run", basin.job(TINY))]
    inherited = task_of_srun(0, 4, SLURM_PTY_PORT=1, PMIX_RANK=0)
    subprocess.run(command, cwd=basin.folder, env=inherited, check=True, timeout=600, **NO_TERMINAL)


def test_tasks_of_a_plain_srun_may_each_run_a_shard_on_their_share_of_the_node(basin):
    job = basin.job(TINY)
    for task in range(2):
        step = task_of_srun(task, 2, SLURM_GTIDS="0,1", SLURM_CPUS_ON_NODE=2)
        done = basin("run", job, "--shard", f"{task}/2", "-o", f"{task}.h5", env=step)
        assert "on 1 thread (" in done.stderr
    basin("merge", "-o", "all.h5", "0.h5", "1.h5")
    assert_same_results(basin.folder / "all.h5", basin.run(TINY))


@pytest.mark.parametrize(
    "arguments, said",
    [
        (["job1.yaml", "--set", "seed=2"], "rank 2 differ from those of rank 0 in --set"),
        (["job1.yaml", "-o", "b.h5"], "rank 2 differ from those of rank 0 in --output"),
        (["job1.yaml", "--shard", "1/2"], "rank 2 differ from those of rank 0 in --shard"),
        (["other.yaml"], "rank 2 differ from those of rank 0 in the job"),
        (["job1.yaml", "--thraeds", "2"], "rank 2: "),
    ],
)
def test_ranks_with_different_arguments_are_refused(basin, arguments, said):
    job = basin.job(TINY)
    command = basin.command("run", job.name, "-o", "a.h5", ranks=2)
    done = launch(basin, [*command, ":", "-np", "1", *basin.command("run", *arguments)])
    assert done.returncode == 2 and said in done.stderr, done.stderr
    assert list(basin.folder.iterdir()) == [job]


# It runs each job at once, and refuses what a site with these limits would.
SBATCH = """#!/bin/bash
echo "$*" >>submitted
last=0 id=$(wc -l <submitted)
[[ $id == "$FAILING_SUBMISSION" ]] && exit 1
while [[ $1 == -* ]]; do
    [[ $1 == --array=* ]] && last=${1##*-}
    shift
done
((last < LARGEST_ARRAY)) || { echo "Invalid job array specification" >&2; exit 1; }
for ((i = 0; i <= last; i++)); do
    SLURM_JOB_END_TIME=0 SLURM_ARRAY_JOB_ID=$id SLURM_ARRAY_TASK_ID=$i bash "$@" >/dev/null || exit
done
echo "$id;cluster"
"""


def submit_shards(basin, count, configuration, **settings):
    mocks = basin.folder / "bin"
    mocks.mkdir()
    scripts = {
        "sbatch": SBATCH,
        "scontrol": f"#!/bin/sh\necho '{configuration}'\n",
        "scancel": '#!/bin/sh\necho "$*" >cancelled\n',
    }
    for name, text in scripts.items():
        (mocks / name).write_text(text)
        (mocks / name).chmod(0o755)
    settings |= {"PATH": f"{mocks}:{os.environ['PATH']}", "BASIN": PROGRAM, "LARGEST_ARRAY": 2}
    script = ["bash", ROOT / "slurm/shards.sbatch", str(count), "all.h5", basin.job(TINY)]
    return launch(basin, ["env", *(f"{name}={value}" for name, value in settings.items()), *script])


@pytest.mark.parametrize(
    "configuration",
    ["MaxArraySize  = 2", "MaxArraySize = 9\nSchedulerParameters = bf_continue,max_array_tasks=2"],
)
def test_shards_are_split_into_arrays_that_the_site_allows(basin, configuration):
    done = submit_shards(basin, 5, configuration)
    assert done.stdout.split() == ["1", "2", "3", "4"], done.stderr
    assert "--dependency=afterok:1:2:3 " in (basin.folder / "submitted").read_text()
    assert frames_in(basin, "all.h5") == 6000
    assert_same_results(basin.folder / "all.h5", basin.run(TINY))


def test_half_a_submission_of_shards_is_cancelled(basin):
    assert submit_shards(basin, 5, "MaxArraySize = 2", FAILING_SUBMISSION=3).returncode == 1
    assert (basin.folder / "cancelled").read_text() == "1 2\n"


def test_no_more_shards_are_submitted_than_a_merge_takes(basin):
    done = submit_shards(basin, 10001, "MaxArraySize = 100000")
    assert done.returncode == 2 and "at most 10000" in done.stderr
    assert not (basin.folder / "submitted").exists()
    assert "1 to 10000" in basin("merge", "-o", "all.h5", *["x"] * 10001, status=2).stderr
