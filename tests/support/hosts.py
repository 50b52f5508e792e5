"""A private network of hosts, each a set of Linux namespaces with a name and address of its own.

The bridge lies in a namespace too, with no route out, so no packet leaves the test.
"""

import os
import signal
import subprocess
from contextlib import suppress
from pathlib import Path
from shlex import quote

from support.runs import wait_until

SUBNET = "10.77.0"

# Stands in for ssh: mpirun calls it with a host's name and a command for that host's shell.
AGENT = """#!/bin/sh
pid=$(cat "$(dirname "$0")/$1.pid")
shift
exec nsenter --target "$pid" --net --uts --mount sh -c "$*"
"""


class Host:
    """Its processes are those in its network namespace. The first only keeps that alive."""

    def __init__(self, name):
        self.name = name
        self.holder = subprocess.Popen(["unshare", "--net", "--uts", "--mount", "sleep", "3600"])
        self.pid = self.holder.pid
        program = Path(f"/proc/{self.pid}/comm")
        wait_until(lambda: self.holder.poll() is not None or program.read_text() == "sleep\n")
        assert self.holder.poll() is None, "this test must be able to make namespaces"
        # Held open, so that its number cannot come to mean another namespace.
        self.network = os.open(f"/proc/{self.pid}/ns/net", os.O_RDONLY)
        assert not os.path.samestat(os.fstat(self.network), os.stat("/proc/self/ns/net"))

    def prefix(self, folder="/"):
        enter = ["nsenter", "--target", str(self.pid), "--net", "--uts", "--mount"]
        return [*enter, "env", "--chdir", str(folder)]

    def __call__(self, script):
        subprocess.run([*self.prefix(), "sh", "-ec", script], check=True, timeout=60)

    def processes(self, program=None):
        """The ids of those that are alive on it: all, or those of one program."""
        found = []
        for folder in Path("/proc").glob("[0-9]*"):
            with suppress(OSError):
                here = os.path.samestat((folder / "ns/net").stat(), os.fstat(self.network))
                if here and (program is None or (folder / "exe").samefile(program)):
                    found.append(int(folder.name))
        return found

    def kill(self):
        while found := self.processes():
            for pid in found:
                with suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)
        self.holder.wait()


class Network:
    """Only the first host sees `private`. Use it in a `with`, which leaves nothing behind."""

    def __init__(self, folder, private):
        self.folder, self.private = folder, private
        self.switch = None
        self.hosts = []  # that mpirun is given
        self.booted = []

    def __enter__(self):
        self.switch = Host("switch")
        return self

    def __exit__(self, *_):
        for host in [*self.booted, self.switch]:
            host.kill()
            os.close(host.network)

    def boot(self, count):
        names = "".join(f"{SUBNET}.{i + 1} host{i}\n" for i in range(count))
        (self.folder / "hosts").write_text("127.0.0.1 localhost\n" + names)
        (self.folder / "agent").write_text(AGENT)
        (self.folder / "agent").chmod(0o755)
        self.switch("ip link add name hub type bridge; ip link set hub up")
        for i in range(count):
            host = Host(f"host{i}")
            self.booted.append(host)
            self.hosts.append(host)
            (self.folder / f"{host.name}.pid").write_text(str(host.pid))
            self._plug_in(host, f"{SUBNET}.{i + 1}")
            host(f"hostname {host.name}; mount --bind {quote(str(self.folder))}/hosts /etc/hosts")
            host("mount -t tmpfs none /dev/shm")
            if i > 0:
                host(f"mount -t tmpfs -o ro none {quote(str(self.private))}")

    def _plug_in(self, host, address):
        self.switch(f"ip link add {host.name} type veth peer name eth0 netns {host.pid}")
        self.plug(host)
        host(f"ip link set lo up; ip address add {address}/24 dev eth0; ip link set eth0 up")

    def plug(self, host):
        self.switch(f"ip link set {host.name} master hub up")

    def unplug(self, host):
        """Its packets vanish, and nobody is told."""
        self.switch(f"ip link set {host.name} nomaster")

    def mpirun(self, ranks_per_host=1):
        """The start of a command on the first host, in `private`."""
        slots = ",".join(f"{host.name}:{ranks_per_host}" for host in self.hosts)
        settings = {
            "plm_rsh_agent": self.folder / "agent",
            "plm_rsh_no_tree_spawn": 1,
            "orte_tmpdir_base": "/dev/shm",
            "pml": "ob1",
            "btl": "self,tcp",
            "btl_tcp_if_include": "eth0",
            "oob_tcp_if_include": "eth0",
        }
        command = [*self.hosts[0].prefix(self.private), "mpirun", "--allow-run-as-root"]
        for name, value in settings.items():
            command += ["--mca", name, str(value)]
        return [*command, "--bind-to", "none", "--host", slots]
