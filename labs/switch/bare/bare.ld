/* The tests of context.S, as a program that QEMU runs with no firmware and no kernel. */
OUTPUT_ARCH(riscv)
ENTRY(start)

SECTIONS {
    . = 0x80000000;
    .text : {
        *(.text.start)

        /* Zero is no instruction, so code that runs off the end of context.S traps there. */
        context_start = .;
        *arch/context.o(.text .text.*)
        context_end = .;
        LONG(0)

        *(.text .text.*)
    }
    .rodata : { *(.rodata .rodata.* .srodata .srodata.*) }

    . = ALIGN(4096);
    .data : { *(.data .data.* .sdata .sdata.*) }
    .bss : { *(.sbss .sbss.* .bss .bss.* COMMON) }
}
