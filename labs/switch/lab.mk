# The signals, on the host. The C library's POSIX types would clash with the kernel's.
SIGNAL_TESTS := $(addprefix labs/switch/,model.c judge.c program.c drawn.c cases.c)
SIGNAL_KERNEL := $(addprefix kernel/proc/,signal.c signal_action.c signal_mask.c restart.c) \
    kernel/lib/format.c
$(call hosted_objects,$(SIGNAL_TESTS) $(SIGNAL_KERNEL)): SIM_CFLAGS += -U_GNU_SOURCE
$(B)/sim/hosted/kernel/proc/signal.o: SIM_CFLAGS += -O1 $(STEPPED) $(BOUNDED)

$(B)/signal-tests: $$(call bare_runner,$(SIGNAL_KERNEL) $(SIGNAL_TESTS))
	$(HOSTCC) $^ -lcmocka -o $@

# The assembly, alone in QEMU. It is the very object that the kernel is linked with.
CONTEXT_TESTS := $(addprefix $(B)/context/,hart.o machine.o trial.o cases.o)
CONTEXT_KERNEL := $(addprefix $(K)/,arch/context.o lib/format.o lib/string.o)

$(B)/context/%.o: labs/switch/bare/%.c scripts/mk/toolchain.mk scripts/mk/kernel.mk
	$(START)
	$(CROSS)gcc $(KERNEL_CFLAGS) $(KERNEL_C_TARGET) -iquote . -c $< -o $@

$(B)/context/%.o: labs/switch/bare/%.S scripts/mk/toolchain.mk scripts/mk/kernel.mk
	$(START)
	$(CROSS)gcc $(KERNEL_CFLAGS) -march=rv64gc -c $< -o $@

$(B)/context/tests.elf: $(CONTEXT_TESTS) $(CONTEXT_KERNEL) labs/switch/bare/bare.ld
	$(CROSS)ld -T labs/switch/bare/bare.ld -z max-page-size=4096 $(filter %.o,$^) -o $@

# An archive of the tree may have lost the script's mode.
$(B)/context-tests: labs/switch/bare/run.py $(B)/context/tests.elf
	$(START)
	cp $< $@ && chmod +x $@

LAB_PROGRAMS += $(B)/signal-tests $(B)/context-tests
-include $(CONTEXT_TESTS:.o=.d)
