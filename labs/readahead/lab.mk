POLICY_TESTS := $(addprefix labs/readahead/,readers.c policy.c drawn_files.c crowds.c)
$(B)/policy-tests: $$(call cache_runner,$(POLICY_TESTS)) \
    $$(call hosted_objects,kernel/fs/inode/readahead.c labs/readahead/files.c)
	$(LINK_CACHE_RUNNER) -Wl,--wrap=strategy,--wrap=breada
LAB_PROGRAMS += $(B)/policy-tests
