# The power-cut tests. Their workload runs in the guest, but is not installed in /bin.

$(B)/crash/crashload: $(call user_objects,tests/crash/crashload.c) $(U)/libc.a user/lib/user.ld
	$(START)
	$(CROSS)gcc $(USER_LDFLAGS) -s $< $(USER_LIBS) -o $@
TEST_DEPS += $(B)/crash/crashload

SEED ?= 1
STATES ?= 0
export CASE ONLY

.PHONY: crashtest faulttest
crashtest: all $(B)/crash/crashload ## Cut the power in thousands of ways, or STATES; CASE=id repeats one
	@$(PYTHON) tests/crash --seed $(SEED) --states $(STATES) --case "$$CASE" --only "$$ONLY"

faulttest: all $(B)/crash/crashload ## Fail each disk read, write and flush of a run in turn
	@$(PYTHON) tests/crash --faults --seed $(SEED) --case "$$CASE" --only "$$ONLY"
	@[ -n "$$CASE$$ONLY" ] || for format in 1 2; do FAULT_FORMAT=$$format $(TEST_PYTHON) -m pytest -q \
	    tests/crash/test_disk_errors.py -k never_half_done || exit; done
