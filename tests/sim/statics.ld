/* Gathers the kernel's static variables, so that the simulator can save and restore them with the
   rest of the cache. The trace is the simulator's own business. */
SECTIONS {
    .kernel_statics : {
        kernel_statics = .;
        EXCLUDE_FILE(*/trace.o) */sim/*/kernel/*/*.o(.data .data.* .bss .bss.* COMMON)
        kernel_statics_end = .;
    }
}
INSERT AFTER .data;
