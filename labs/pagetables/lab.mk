# The short cases come before the drawn scenarios, so that the first failure is the simplest.
TABLE_TESTS := $(foreach name,machine tree calls printing user_memory copies cases drawn_tables \
    drawn_copies,$(call hosted_objects,labs/pagetables/$(name).c))
TABLE_KERNEL := $(call hosted_objects,kernel/mm/page_table*.c kernel/mm/copy.c)
# The C library's POSIX types would clash with the kernel's.
$(TABLE_TESTS): SIM_CFLAGS += -iquote labs/pagetables/given/kernel -U_GNU_SOURCE

$(B)/table-tests: $(TABLE_TESTS) $(TABLE_KERNEL) $$(call bare_runner,kernel/lib/format.c) \
    $$(call host_objects,labs/pagetables/ram.c)
	$(HOSTCC) $^ -lcmocka -o $@ -Wl,--wrap=print_line

# Only the lab's own tree has a page_table_print to link with.
ifneq ($(wildcard kernel/mm/page_table_print.c),)
$(TABLE_KERNEL): SIM_CFLAGS += $(STEPPED) $(BOUNDED)
LAB_PROGRAMS += $(B)/table-tests
else
LAB_PROGRAMS += $(TABLE_TESTS) $(call host_objects,labs/pagetables/ram.c)
endif
