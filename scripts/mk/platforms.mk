# Other releases' compilers and QEMUs. docs/install.md has the last results.

SUITES ?=

.PHONY: platforms
platforms: ## Build with each of Debian's RISC-V GCCs, and run bcstress on each of its QEMUs
	@$(DEVTOOL).platforms $(B)/platforms $(SUITES)
