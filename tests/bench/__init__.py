"""Benchmarks. No test runs them; `make bench` and its neighbours in scripts/mk/bench.mk do."""
