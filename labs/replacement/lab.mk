$(B)/workloads: $$(call lab_objects,labs/replacement/workloads.c)
	$(HOSTCC) $^ $(SIM_LDFLAGS) -o $@
LAB_PROGRAMS += $(B)/workloads

$(WATCHED:%.c=$(B)/sim/watched/%.o): SIM_CFLAGS += $(BOUNDED) # see labs/runner/bounds.c
