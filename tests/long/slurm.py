"""`make test-slurm`: the batch scripts, through sbatch, on a private Slurm of one node."""

import getpass
import os
import pty
import shlex
import shutil
import socket
import subprocess
import tempfile
from contextlib import ExitStack
from pathlib import Path

import pytest
from support.paths import PROGRAM, ROOT
from support.runs import ENDLESS, JOB, assert_same_results, frames_in, wait_until

HOSTILE = "a b,\"c\" <script> $(touch hit) `touch hit` 5% 'd'_="
TWO_RANKS = ["--nodes=1", "--ntasks-per-node=2"]
MPIRUN = "mpirun --allow-run-as-root --bind-to none"

CONFIGURATION = """
ClusterName=basin
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthType=auth/munge
AuthInfo=socket={folder}/munge.socket,cred_expire=10
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
MaxArraySize=2
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName={host} NodeAddr=127.0.0.1 CPUs=2
PartitionName=closed Nodes=ALL Default=YES State=INACTIVE
PartitionName=night Nodes=ALL State=UP
"""


def free_ports(count):
    with ExitStack() as stack:
        servers = [
            stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)
        ]
        return [server.getsockname()[1] for server in servers]


class Slurm:
    def __init__(self, folder):
        self.folder = folder
        self.daemons = []
        foreign = ("SLURM", "SBATCH", "SRUN", "SQUEUE", "SCANCEL")
        self.environment = {k: v for k, v in os.environ.items() if not k.startswith(foreign)}
        self.environment |= {
            "PATH": os.environ["PATH"] + ":/usr/sbin",
            "SLURM_CONF": str(folder / "slurm.conf"),
            "SBATCH_PARTITION": "night",
            "SBATCH_ACCOUNT": "coding",
            "BASIN": PROGRAM,
            "OMPI_MCA_btl": "self,vader",
            "OMPI_MCA_oob_tcp_if_include": "lo",
        }

    def __call__(self, *command, cwd=None, check=True, **settings):
        done = subprocess.run(
            list(map(str, command)),
            cwd=cwd or self.folder,
            env=self.environment | settings,
            capture_output=True,
            text=True,
            timeout=120,
        )
        assert done.returncode == 0 or not check, done.stderr
        return done.stdout.strip() if check else done

    def start_daemon(self, stack, *command):
        daemon = subprocess.Popen(command, env=self.environment)  # pytest shows it on a failure
        self.daemons.append(daemon)
        stack.callback(daemon.wait, 60)
        stack.callback(daemon.terminate)

    def is_ready(self):
        assert all(daemon.poll() is None for daemon in self.daemons), "a daemon has given up"
        return self("sinfo", "-h", "-p", "night", "-o", "%T", check=False).stdout == "idle\n"

    def cancel_all(self):
        for job in self("squeue", "-h", "-o", "%i").split():
            self("scancel", job, check=False)
        wait_until(lambda: not self("squeue", "-h"), pause=0.3)

    def submit(self, basin, script, options, *arguments, **settings):
        script = ROOT / "slurm" / script
        command = ["sbatch", "--parsable", *options, script, *arguments]
        return self(*command, cwd=basin.folder, **settings)

    def describe(self, job):
        words = self("scontrol", "-o", "show", "job", job).split()
        return dict(word.split("=", 1) for word in words if "=" in word)

    def finish(self, job):
        wait_until(lambda: not self("squeue", "-h", "-j", job), pause=0.3)
        return self.describe(job)


@pytest.fixture(scope="module")
def daemons():
    with ExitStack() as stack:
        folder = Path(tempfile.mkdtemp(prefix="basin-slurm-"))  # short, for the sockets' sake
        stack.callback(shutil.rmtree, folder)
        folder.chmod(0o711)
        for name in ["state", "spool"]:
            (folder / name).mkdir()
        host, user = socket.gethostname().split(".")[0], getpass.getuser()
        text = CONFIGURATION.format(host=host, user=user, folder=folder, ports=free_ports(2))
        (folder / "slurm.conf").write_text(text)
        (folder / "munge.key").write_bytes(os.urandom(64))
        (folder / "munge.key").chmod(0o600)

        slurm = Slurm(folder)
        files = [f"--{name}-file={folder}/munge.{name}" for name in ["key", "pid", "seed"]]
        slurm.start_daemon(stack, "munged", "-F", f"--socket={folder}/munge.socket", *files)
        wait_until((folder / "munge.socket").exists)
        slurm.start_daemon(stack, "slurmctld", "-D", "-i")
        slurm.start_daemon(stack, "slurmd", "-D")
        wait_until(slurm.is_ready, pause=0.3)
        yield slurm


@pytest.fixture
def slurm(daemons):
    yield daemons
    daemons.cancel_all()


def log_of(basin, job):
    path = basin.folder / f"slurm-{job}.out"
    return path.read_text() if path.exists() else ""


def hostile_job(basin):
    return basin.job(JOB).rename(basin.folder / f"{HOSTILE}.yaml").name


def await_sealed_work(basin):
    wait_until(lambda: any(basin.folder.glob("out.h5.*.part")), pause=0.05)


@pytest.mark.parametrize("launcher", ["", MPIRUN], ids=["srun", "mpirun"])
def test_sweep(basin, slurm, launcher):
    module = {"BASH_FUNC_module%%": '() { printf "module: %s\\n" "$@"; }'}
    settings = {"BASIN_LAUNCHER": launcher, "BASIN_MODULES": "mpi/4 $(hit)", **module}
    job = slurm.submit(basin, "sweep.sbatch", TWO_RANKS, hostile_job(basin), **settings)
    state, log = slurm.finish(job), log_of(basin, job)
    assert state["JobState"] == "COMPLETED", log
    assert (state["Partition"], state["Account"]) == ("night", "coding")
    assert "module: load\nmodule: mpi/4\nmodule: $(hit)\n" in log and "in 2 ranks" in log
    assert_same_results(basin.folder / f"{HOSTILE}.h5", basin.run(JOB))
    assert not (basin.folder / "hit").exists()


@pytest.mark.parametrize(
    "script, launcher, signal",
    [
        ("sweep.sbatch", "", ["--batch", "--signal=USR1"]),
        ("sweep.sbatch", MPIRUN, ["--batch", "--signal=TERM"]),
        ("sweep.sbatch", "", ["--signal=USR1"]),
        ("overnight.sbatch", "", ["--batch", "--signal=TERM"]),
    ],
)
def test_a_signal_to_the_shell_or_to_the_ranks_stops_cleanly(
    basin, slurm, script, launcher, signal
):
    arguments = [basin.job(JOB), "-o", "out.h5", "--checkpoint", 0.2, *ENDLESS]
    job = slurm.submit(basin, script, TWO_RANKS, *arguments, BASIN_LAUNCHER=launcher)
    await_sealed_work(basin)
    slurm("scancel", *signal, job)
    state = slurm.finish(job)
    assert (state["ExitCode"], state["Restarts"]) == ("75:0", "0"), log_of(basin, job)
    assert frames_in(basin, "out.h5") > 0 and not any(basin.folder.glob("out.h5.*"))


@pytest.mark.parametrize("launcher", ["", MPIRUN], ids=["srun", "mpirun"])
def test_scancel_saves_the_work_and_ends_an_overnight_run_for_good(basin, slurm, launcher):
    arguments = [basin.job(JOB), "-o", "out.h5", "--checkpoint", 0.2, *ENDLESS]
    job = slurm.submit(basin, "overnight.sbatch", TWO_RANKS, *arguments, BASIN_LAUNCHER=launcher)
    await_sealed_work(basin)
    slurm("scancel", job)
    state = slurm.finish(job)
    assert (state["JobState"], state["Restarts"]) == ("CANCELLED", "0")
    assert frames_in(basin, "out.h5") > 0, log_of(basin, job)
    assert not any(basin.folder.glob("out.h5.*")), log_of(basin, job)


def test_overnight_requeues_itself_and_finishes(basin, slurm):
    path = basin.job(JOB.replace("count: 2000, capture: all", "count: 1e12"))
    arguments = [path, "-o", "out.h5", "--checkpoint", 0.2]
    job = slurm.submit(basin, "overnight.sbatch", TWO_RANKS, *arguments)
    await_sealed_work(basin)
    slurm("scancel", "--batch", "--signal=USR1", job)
    wait_until(lambda: slurm.describe(job)["JobState"] == "PENDING", pause=0.2)
    # While it waits, cut the budget to one that the second start can finish.
    most = max(int(row["frames"] or 0) for row in basin.table("out.h5", "rates"))
    path.write_text(path.read_text().replace("1e12", str(most + 5000)))
    state, log = slurm.finish(job), log_of(basin, job)
    assert (state["JobState"], state["Restarts"]) == ("COMPLETED", "1"), log
    assert "the same command resumes" in log and "resuming" in log
    assert_same_results(basin.folder / "out.h5", basin.run(path.read_text()))


def test_with_no_warning_signal_a_run_stops_before_slurm_ends_it(basin, slurm):
    options = ["--nodes=1", "--time=1", "--signal=B:CONT@1"]
    # Much of the minute passes in a stand-in for `module`, to spare the processor.
    settings = {"BASIN_MODULES": "40", "BASH_FUNC_module%%": '() { sleep "$2"; }'}
    arguments = [basin.job(JOB), "--threads", 1, *ENDLESS]
    job = slurm.submit(
        basin, "overnight.sbatch", options, *arguments, BASIN_REQUEUES="0", **settings
    )
    state, log = slurm.finish(job), log_of(basin, job)
    assert (state["ExitCode"], state["Restarts"]) == ("75:0", "0"), log
    assert "before the end of the Slurm job" in log and "BASIN_REQUEUES is used up" in log


def test_shards_merge_into_the_unsharded_result(basin, slurm):
    command = ["bash", ROOT / "slurm/shards.sbatch", 3, f"{HOSTILE}.h5", hostile_job(basin)]
    *arrays, merge = slurm(*command, cwd=basin.folder).split()
    assert len(arrays) == 2  # since MaxArraySize is 2
    assert slurm.finish(merge)["JobState"] == "COMPLETED", log_of(basin, merge)
    assert_same_results(basin.folder / f"{HOSTILE}.h5", basin.run(JOB))
    assert len(list(basin.folder.glob("*.shard-?-of-3.h5"))) == 3
    assert not (basin.folder / "hit").exists()

    assert slurm(*command, cwd=basin.folder, check=False).returncode == 2
    (basin.folder / f"{HOSTILE}.h5").rename(basin.folder / "first.h5")
    (basin.folder / f"{HOSTILE}.shard-1-of-3.h5").unlink()
    array, _, merge = slurm(*command, cwd=basin.folder).split()
    assert slurm.finish(merge)["JobState"] == "COMPLETED", log_of(basin, merge)
    assert "nothing was left to do" in log_of(basin, f"{array}_0")
    assert_same_results(basin.folder / f"{HOSTILE}.h5", basin.folder / "first.h5")


@pytest.mark.parametrize("plugin", ["none", "pmi2"])
def test_srun_without_a_working_pmi_is_refused(basin, slurm, plugin):
    job = basin.job(JOB)
    command = ["srun", "-p", "night", "-n", 2, f"--mpi={plugin}", PROGRAM, "run", job]
    done = slurm(*command, cwd=basin.folder, check=False)
    assert done.returncode == 2 and "srun --mpi=pmix" in done.stderr, done.stderr
    assert list(basin.folder.iterdir()) == [job]


def test_a_plain_srun_runs_a_shard_in_each_task(basin, slurm):
    job = basin.job(JOB)
    script = 'exec "$0" run "$1" --shard "$SLURM_PROCID/2"'
    command = ["srun", "-p", "night", "-n", 2, "--mpi=none", "sh", "-c", script, PROGRAM, job]
    done = slurm(*command, cwd=basin.folder, check=False)
    assert done.returncode == 0 and done.stderr.count("on 1 thread (") == 2, done.stderr
    basin("merge", "-o", "all.h5", *basin.folder.glob("*.shard-?-of-2.h5"))
    assert_same_results(basin.folder / "all.h5", basin.run(JOB))


def in_interactive_shell(basin, slurm, words, *options):
    """What a command prints when it is typed in the shell of `srun --pty` with two tasks."""
    script = (
        f'[ "$SLURM_PROCID" = 0 ] || exit 0; {shlex.join(map(str, words))} >typed 2>&1 </dev/null'
    )
    command = ["srun", "-p", "night", "-n", "2", *options, "--pty", "sh", "-c", script]
    ours, theirs = pty.openpty()
    streams = {"stdin": theirs, "stdout": theirs}
    subprocess.run(command, cwd=basin.folder, env=slurm.environment, timeout=120, **streams)
    os.close(ours)
    os.close(theirs)
    return (basin.folder / "typed").read_text()


def test_a_command_in_an_interactive_shell_runs_alone(basin, slurm):
    said = in_interactive_shell(basin, slurm, [PROGRAM, "run", basin.job(JOB)], "--mpi=pmix")
    assert "12000 frames" in said and "ranks" not in said, said


@pytest.mark.parametrize("launcher", ["", "exec", "srun --mpi=pmix"])
def test_a_job_that_was_sent_from_an_interactive_shell(basin, slurm, launcher):
    command = f"env >inherited; {launcher} {shlex.join([PROGRAM, 'run', str(basin.job(JOB))])}"
    job = in_interactive_shell(basin, slurm, ["sbatch", "--parsable", "-n", 2, "--wrap", command])
    state, log = slurm.finish(job.strip()), log_of(basin, job.strip())
    assert "SLURM_PTY_PORT=" in (basin.folder / "inherited").read_text()
    assert state["JobState"] == "COMPLETED" and ("in 2 ranks" in log) == ("srun" in launcher), log


def test_the_program_runs_directly_inside_an_allocation(basin, slurm):
    command = shlex.join([PROGRAM, "run", str(basin.job(JOB)), "-o", "out.h5"])
    job = slurm("sbatch", "--parsable", "--ntasks=2", "--wrap", command, cwd=basin.folder)
    assert slurm.finish(job)["JobState"] == "COMPLETED"
    assert "ranks" not in log_of(basin, job) and frames_in(basin, "out.h5") == 12000
