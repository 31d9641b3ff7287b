INODE_TESTS := $(call hosted_objects,$(filter-out %/check.c,$(call sources,labs/inodes/*.c)))
INODE_TASK := $(call hosted_objects,$(addprefix kernel/fs/,inode/iget.c inode/bmap.c \
    name/namei.c name/link.c name/unlink.c))
INODE_GIVEN := $(call hosted_objects,$(addprefix kernel/fs/,inode/inode.c inode/attributes.c \
    inode/block_path.c name/dir.c name/lock_set.c name/long_name.c name/symlink.c))

# The C library's POSIX types would clash with the kernel's, and so would its `free`.
$(INODE_TESTS) $(INODE_TASK) $(INODE_GIVEN): SIM_CFLAGS += -U_GNU_SOURCE -fno-builtin-free
$(INODE_TASK): SIM_CFLAGS += -O0 $(STEPPED) $(BOUNDED) -fsanitize=thread # see labs/runner/watch.h
$(INODE_GIVEN): SIM_CFLAGS += -O1 $(BOUNDED) -fsanitize=thread

$(B)/inode-tests: $(INODE_TESTS) $(INODE_TASK) $(INODE_GIVEN) \
    $$(call bare_runner,kernel/core/credentials.c kernel/fs/format/super.c) \
    $$(call host_objects,labs/runner/watch.c labs/runner/watch_atomic.c)
	$(HOSTCC) $^ -lcmocka -o $@

# An archive of the tree may have lost the script's mode.
$(B)/inodes-boot: labs/inodes/boot_and_fsck.py
	$(START)
	cp $< $@ && chmod +x $@

LAB_PROGRAMS += $(B)/inode-tests $(B)/inodes-boot
