# The kernel.

K := $(B)/kernel
KERNEL_SOURCES := $(call sources_in,kernel)
ifneq ($(KERNEL_KIND),checked) # see checked.mk
KERNEL_SOURCES := $(filter-out kernel/check/%,$(KERNEL_SOURCES))
endif
KERNEL_OBJECTS := $(patsubst kernel/%,$(K)/%.o,$(basename $(KERNEL_SOURCES)))

# Backtraces follow frame pointers, and every call must leave a frame. Without the last flag the
# compiler would turn the loop inside memcpy into a call of memcpy.
KERNEL_CFLAGS := $(CROSS_CFLAGS) -Wno-unused-parameter -iquote kernel -mabi=lp64 -mcmodel=medany \
    -fno-omit-frame-pointer -fno-optimize-sibling-calls -fno-tree-loop-distribute-patterns

# A function whose local variables take half of a kernel stack gets a warning. It is never an error,
# since the function may still be right.
KERNEL_CFLAGS += -Wframe-larger-than=8192 -Wno-error=frame-larger-than=

# C code is kept from the floating-point registers, which hold the user's values.
KERNEL_C_TARGET := -march=rv64imac$(SYSTEM_EXTENSIONS)

$(K)/%.o: kernel/%.c scripts/mk/toolchain.mk scripts/mk/kernel.mk
	$(START)
	$(CROSS)gcc $(KERNEL_CFLAGS) $(KERNEL_C_TARGET) -c $< -o $@

$(K)/%.o: kernel/%.S scripts/mk/toolchain.mk scripts/mk/kernel.mk
	$(START)
	$(CROSS)gcc $(KERNEL_CFLAGS) -march=rv64gc -c $< -o $@

# QEMU charges as much for a call as for thirty loads. The files that a read or write passes through
# are therefore optimised as one, so that their small steps can be inlined.
DATA_PATH := bio/% $(addprefix core/,spinlock sleep sleeplock uio page object_pool) \
    $(addprefix dev/,disk queue virtio_blk) \
    $(addprefix fs/journal/,operation transaction redirect setup strategy early_flush rollback) \
    $(addprefix fs/volume/,alloc bitmap committed_copy logged_free volume) \
    $(addprefix fs/inode/,attributes inode% iget readahead block_path bmap%) \
    $(addprefix fs/file/,descriptor file regular pipe) $(addprefix fs/name/,dir lock_set) \
    $(addprefix mm/,copy pin page_table) \
    proc/user_mode $(addprefix sys/,file read_write transfer trap syscall)
DATA_PATH_OBJECTS := $(filter $(DATA_PATH:%=$(K)/%.o),$(KERNEL_OBJECTS))
LINKED_OBJECTS := $(filter-out $(DATA_PATH_OBJECTS),$(KERNEL_OBJECTS)) $(K)/data_path.o

LINK_TIME := -flto -DOPTIMISED_AS_ONE
ifeq ($(OPTIMIZE),-O2)
KERNEL_CFLAGS += -fno-var-tracking # slow, and gdb has a kernel of its own
$(DATA_PATH_OBJECTS): KERNEL_C_TARGET += $(LINK_TIME)
endif
$(K)/data_path.o: $(DATA_PATH_OBJECTS)
	$(CROSS)gcc $(KERNEL_CFLAGS) $(KERNEL_C_TARGET) $(LINK_TIME) -flto-partition=one \
	    -flinker-output=nolto-rel -Wno-maybe-uninitialized -nostdlib -r $^ -o $@

# The kernel holds the names of its own functions, so it is linked once to learn their addresses,
# and again with the table.
KERNEL_LINK = $(CROSS)ld -T kernel/arch/kernel.ld -z max-page-size=4096 $(LINKED_OBJECTS)

$(B)/kernel.elf: $(K)/data_path.o $(LINKED_OBJECTS) kernel/arch/kernel.ld kernel/arch/symbols.awk
	$(KERNEL_LINK) --defsym symbols=kernel_end --defsym symbols_end=kernel_end -o $(K)/draft.elf
	$(CROSS)nm -n $(K)/draft.elf | awk $(call script_text,kernel/arch/symbols.awk) > $(K)/symbols.s
	$(CROSS)gcc -mabi=lp64 $(KERNEL_C_TARGET) -c $(K)/symbols.s -o $(K)/symbols.o
	$(KERNEL_LINK) $(K)/symbols.o -o $@
ALL += $(B)/kernel.elf

-include $(KERNEL_OBJECTS:.o=.d)
