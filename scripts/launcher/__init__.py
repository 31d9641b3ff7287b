"""The launcher behind `make qemu`, `make run`, `make trace` and the `fugue` command."""

VERSION = "0.2.0"  # of all Fugue; scripts/mk/dist.mk reads this line
