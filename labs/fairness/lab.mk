$(WATCHED:%.c=$(B)/sim/watched/%.o): SIM_CFLAGS += $(BOUNDED) # see labs/runner/bounds.c

# build/many-tests runs tests.c on a machine that has nearly as many processes as the kernel's
# PROC_MAX. These are the files that depend on their number.
MANY_SOURCES := labs/fairness/tests.c tests/host/drive.c \
    $(addprefix tests/sim/,machine.c call.c disk.c narrate.c)

$(B)/sim/many/%.o: %.c labs/fairness/lab.mk
	$(START)
	$(HOSTCC) $(SIM_CFLAGS) -O0 -DSIM_PROCESSES=120 -MMD -MP -c $< -o $@

$(B)/many-tests: $(MANY_SOURCES:%.c=$(B)/sim/many/%.o) \
    $$(filter-out $$(call host_objects,$(MANY_SOURCES)),$$(call cache_runner,))
	$(LINK_CACHE_RUNNER)
LAB_PROGRAMS += $(B)/many-tests
