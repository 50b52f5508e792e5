# Tests of runs across ranks that are too long for `make test`, and the master's benchmark.

LONG_TEST = BASIN=$(abspath $(BUILD)/basin) $(PYTHON) -m pytest -q $(PYTEST_FLAGS)

# srun listens on every interface, so where we may, give Slurm a network that has only loopback.
# getaddrinfo takes a host with no address but 127.0.0.1 for one without IPv4; hence the second.
LOOPBACK_UP = ip link set lo up && ip address add 127.0.0.2/8 dev lo
LOOPBACK_ONLY = $(if $(shell unshare --net sh -c '$(LOOPBACK_UP)' 2>/dev/null && echo yes),\
    unshare --net sh -c '$(LOOPBACK_UP) && exec env "$$@"' sh)

.PHONY: test-kills test-ranks test-hosts test-slurm bench-cluster
test-kills: $(BUILD)/basin
	$(LONG_TEST) -s tests/long/kills.py

test-ranks: $(BUILD)/basin
	$(LONG_TEST) tests/long/many_ranks.py

# Making network namespaces takes root, or a user namespace in which one is root.
test-hosts: $(BUILD)/basin
	$(if $(filter 0,$(shell id -u)),,unshare --map-root-user env) $(LONG_TEST) -s tests/long/hosts.py

test-slurm: $(BUILD)/basin
	$(LOOPBACK_ONLY) $(LONG_TEST) tests/long/slurm.py

bench-cluster: $(BUILD)/basin
	$(PYTHON) bench/cluster.py $(BUILD)/basin
