# The power-cut tests. Their workload runs in the guest, but is not installed in /bin.

$(B)/crash/crashload: $(call user_objects,tests/crash/crashload.c) $(U)/libc.a user/lib/user.ld
	$(START)
	$(CROSS)gcc $(USER_LDFLAGS) -s $< $(USER_LIBS) -o $@
TEST_DEPS += $(B)/crash/crashload

SEED ?= 1
export CASE ONLY

.PHONY: crashtest faulttest
crashtest: all $(B)/crash/crashload ## Cut the power in 10,000 ways and more; CASE=id repeats one
	@$(PYTHON) tests/crash --seed $(SEED) --case "$$CASE" --only "$$ONLY"

faulttest: all $(B)/crash/crashload ## Fail each disk read, write and flush of a run in turn
	@$(PYTHON) tests/crash --faults --seed $(SEED) --case "$$CASE" --only "$$ONLY"
