// Starts the tests, and lets them run other code with any values in the registers. See machine.h.
//
// The tests run in machine mode, which is the firmware's. The code under test runs in supervisor
// mode, as it does in the kernel, and each trap leads from there back to the tests.

// The offsets in struct hart_state.
#define PC      0
#define X(n)    (8 * n)
#define F(n)    (8 * (32 + n))
#define FCSR    (8 * 64)
#define STATUS  (8 * 65)
#define SCRATCH (8 * 66)

#define FLOATS_ON   0x6000
#define STACK_BYTES 16384

#define ONE_TO_30 1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30

// Applies `op` to each integer register but x31, which points to a struct hart_state.
.macro all_but_x31 op
    .irp n, ONE_TO_30
    \op x\n, X(\n)(x31)
    .endr
.endm

    .section .text.start, "ax"
    .globl start
start:
    lla sp, stack + STACK_BYTES
    lla t0, come_back
    csrw mtvec, t0
    call main

// void hart_run(struct hart_state *state)
    .text
    .globl hart_run
hart_run:
    lla x31, own_state
    all_but_x31 sd
    mv x31, a0
    csrw mscratch, x31

    li t0, FLOATS_ON
    csrs mstatus, t0
    .irp n, 0,ONE_TO_30,31
    ld t0, F(\n)(x31)
    fmv.d.x f\n, t0
    .endr
    ld t0, FCSR(x31)
    csrw fcsr, t0

    ld t0, STATUS(x31)
    csrw mstatus, t0
    ld t0, SCRATCH(x31)
    csrw sscratch, t0
    ld t0, PC(x31)
    csrw mepc, t0
    all_but_x31 ld
    ld x31, X(31)(x31)
    mret

// A trap comes here, and hart_run returns.
    .balign 4
come_back:
    csrrw x31, mscratch, x31
    all_but_x31 sd
    csrr t0, mscratch
    sd t0, X(31)(x31)
    csrr t0, mepc
    sd t0, PC(x31)
    csrr t0, sscratch
    sd t0, SCRATCH(x31)
    csrr t0, mstatus
    sd t0, STATUS(x31)

    li t0, FLOATS_ON
    csrs mstatus, t0
    .irp n, 0,ONE_TO_30,31
    fmv.x.d t0, f\n
    sd t0, F(\n)(x31)
    .endr
    csrr t0, fcsr
    sd t0, FCSR(x31)

    lla x31, own_state
    all_but_x31 ld
    ret

// The stubs of the starting tree call this. trial.c knows it by its address.
    .globl panic
panic:
    ebreak

    .bss
    .balign 16
stack:
    .zero STACK_BYTES
own_state:
    .zero X(32)
