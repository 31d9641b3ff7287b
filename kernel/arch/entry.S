// Every hart starts here, with paging off, a0 = its hart id and, for the first, a1 = the device
// tree. Harts are numbered as they arrive: any may be first, and old firmware can send a later one
// here with the first one's arguments.
#include "arch/layout.h"

#define GIGAPAGE(number, flags) (((number) << 28) | (flags))
#define DEVICE 0xe7 // valid, read, write, global, accessed, dirty
#define MEMORY 0xef // and execute

#define SSTATUS_FS_ON   0x6000
#define SBI_PUTCHAR     1
#define FINISHER        0x100000             // where QEMU has it
#define FINISHER_REFUSE (201 << 16 | 0x3333) // as machine_exit(POWEROFF_CANNOT_BOOT)

    .section .text.entry, "ax"
    .globl entry
entry:
    csrw sie, zero
    lla t0, arrivals
    li t1, 1
    amoadd.w a2, t1, (t0)
    li t0, HART_MAX
    bgeu a2, t0, park

    // A processor that lacks something traps when it is tried. s1 is then the complaint.
    lla t0, refuse
    csrw stvec, t0
    lla s1, no_floats
    li t0, SSTATUS_FS_ON
    csrs sstatus, t0
    fmv.d.x ft0, zero

    lla s1, no_paging
    lla t0, kernel_page_table
    srli t0, t0, 12
    li t1, 8 << 60
    or t0, t0, t1
    sfence.vma
    csrw satp, t0
    sfence.vma
    li t1, KERNEL_OFFSET
    lla t0, upper_half
    add t0, t0, t1
    jr t0

upper_half:
    bnez a2, 2f
    lla t0, bss_start
    lla t1, kernel_end
1:  sd zero, (t0)
    addi t0, t0, 8
    bltu t0, t1, 1b

2:  lla sp, idle_stacks
    addi t0, a2, 1
    li t1, KERNEL_STACK_SIZE
    mul t0, t0, t1
    add sp, sp, t0
    li fp, 0
    call kernel_main // (hart id, device tree, number)

    .balign 4
refuse:
    lbu a0, (s1)
    beqz a0, 3f
    li a7, SBI_PUTCHAR
    ecall
    addi s1, s1, 1
    j refuse
3:  li t0, FINISHER
    li t1, FINISHER_REFUSE
    sw t1, (t0)

park:
    wfi
    j park

    .section .rodata
no_floats:
    .string "fugue: cannot boot: the processor has no double-precision floating point (change -cpu)\n"
no_paging:
    .string "fugue: cannot boot: the processor has no MMU with Sv39 paging (change -cpu)\n"

    .data
    .balign 4096
    .globl kernel_page_table
kernel_page_table:
    // The kernel where it was loaded, for the few instructions before the jump above.
    .dword 0, 0, GIGAPAGE(2, MEMORY & ~0x20)
    .zero 8 * 253
    .dword GIGAPAGE(0, DEVICE), GIGAPAGE(1, DEVICE)
    .set number, 2
    .rept 254
    .dword GIGAPAGE(number, MEMORY)
    .set number, number + 1
    .endr

arrivals:
    .word 0

    .bss
    .balign 16
idle_stacks:
    .zero HART_MAX * KERNEL_STACK_SIZE
