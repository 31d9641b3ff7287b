$(B)/workloads: $$(call lab_objects,labs/replacement/workloads.c)
	$(HOSTCC) $^ $(SIM_LDFLAGS) -o $@
LAB_PROGRAMS += $(B)/workloads
