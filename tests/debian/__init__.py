"""Debian's own programs on Fugue. These tests fetch packages, so only `make debtest` runs them."""
