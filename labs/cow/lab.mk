COW_OWN := $(addprefix kernel/mm/,fault.c region.c space.c)
COW_KERNEL := $(COW_OWN) \
    $(addprefix kernel/mm/,map_range.c mapped_file.c page_table*.c region_list.c segment.c)
COW_TESTS := $(addprefix labs/cow/,machine.c files.c stealer.c model.c calls.c rules.c cases.c \
    hazards.c drawn.c)

$(B)/cow-tests: $$(call bare_runner,$(COW_KERNEL) $(COW_TESTS))
	$(HOSTCC) $^ -lcmocka -o $@ -Wl,--wrap=spin_lock,--wrap=spin_unlock
LAB_PROGRAMS += $(B)/cow-tests

$(call hosted_objects,$(COW_OWN)): SIM_CFLAGS += $(STEPPED) $(BOUNDED)

# The C library's POSIX types would clash with the kernel's, and so would its mprotect.
$(call hosted_objects,$(COW_TESTS) kernel/mm/map_range.c): SIM_CFLAGS += -U_GNU_SOURCE \
    -Dmprotect=kernel_mprotect
