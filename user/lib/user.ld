/* Two segments that share no page: text, which processes share, and data. QEMU makes a store
 * slow if its page holds code. Nothing lies at address 0, so a null pointer faults. */
OUTPUT_ARCH(riscv)
ENTRY(_start)

PHDRS {
    text PT_LOAD FILEHDR PHDRS FLAGS(5);
    data PT_LOAD FLAGS(6);
    tls PT_TLS;
}

SECTIONS {
    __text_start = 0x10000;
    . = __text_start + SIZEOF_HEADERS;
    .text : { *(.text.start) *(.text.startup .text.startup.*) *(.text .text.*) } :text
    .rodata : { *(.srodata .srodata.* .rodata .rodata.*) } :text
    .init_array : ALIGN(8) {
        __constructors_start = .;
        KEEP(*(.preinit_array))
        KEEP(*(SORT_BY_INIT_PRIORITY(.init_array.*) SORT_BY_INIT_PRIORITY(.ctors.*)))
        KEEP(*(.init_array .ctors))
        __constructors_end = .;
    } :text
    .fini_array : ALIGN(8) {
        __destructors_start = .;
        KEEP(*(SORT_BY_INIT_PRIORITY(.fini_array.*) SORT_BY_INIT_PRIORITY(.dtors.*)))
        KEEP(*(.fini_array .dtors))
        __destructors_end = .;
    } :text
    .rela.dyn : { *(.rela.iplt) } :text
    ASSERT(SIZEOF(.rela.dyn) == 0, "ifunc is not supported: call through a function pointer")

    /* Small variables lie together, so that a short-lived program touches one page of data. */
    . = ALIGN(4096);
    __data_start = .;
    .data : { *(.data .data.* .got .got.*) *(.sdata .sdata.*) } :data

    /* A process has one thread, which uses the first values of its variables where they lie. The
     * linker gives .tbss no room of its own, so .bss begins by stepping over it. */
    .tdata : { *(.tdata .tdata.*) } :data :tls
    .tbss : { *(.tbss .tbss.* .tcommon) } :data :tls
    __tls_start = SIZEOF(.tdata) > 0 ? ADDR(.tdata) : ADDR(.tbss);
    .bss ALIGN(ADDR(.tbss) + SIZEOF(.tbss), ALIGNOF(.bss)) : { *(.sbss .sbss.* .scommon) *(.bss .bss.* COMMON) } :data
    __data_end = .;
    PROVIDE(end = .);

    /DISCARD/ : { *(.eh_frame .note .note.* .comment) }
}
