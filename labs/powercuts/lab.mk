JOURNAL_SOURCES := $(addprefix kernel/fs/,commit.c journal/commit.c journal/log.c journal/redirect.c)
$(B)/journal-tests: $$(call hosted_objects,$(JOURNAL_SOURCES) labs/powercuts/*.c) \
    $$(call host_objects,$(RUNNER_SOURCES) tests/sim/print.c)
	$(HOSTCC) $^ -lcmocka -o $@
LAB_PROGRAMS += $(B)/journal-tests
