// The context switch (Bach, section 6.4.3), and the saving of floating-point registers. context.h
// says how to call these functions, and vector.S explains the instructions.

// Applies `op`, which is sd (store) or ld (load), to each register of the struct kernel_context
// that `context` points to.
.macro each_kernel_register op, context
    \op ra, 0(\context)         // the return address
    \op sp, 8(\context)         // the stack pointer
    .irp n, 0,1,2,3,4,5,6,7,8,9,10,11
    \op s\n, 16 + 8 * \n(\context)
    .endr
.endm

// Applies `op`, which is fsd (store) or fld (load), to each floating-point register, in the
// struct float_registers that a0 points to.
.macro each_float_register op
    .irp n, 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31
    \op f\n, 8 * \n(a0)
    .endr
.endm

    .text

// void context_switch(struct kernel_context *from, const struct kernel_context *to)
//
// To the compiler this is an ordinary call, and it expects a call to overwrite every register but
// sp and s0 to s11. So only those need saving, with ra, which says where to return to.
    .globl context_switch
context_switch:
    each_kernel_register sd, a0 // save the old process's registers in *from
    each_kernel_register ld, a1 // load the new one's from *to, so sp is now on its stack
    ret                         // jump to ra: this returns from the NEW process's call

// void context_begin(void)
//
// A new process has never called context_switch, so its saved ra is made to point here.
    .globl context_begin
context_begin:
    li ra, 0                    // a return address of 0 ends a backtrace
    jr s1                       // jump to the function whose address is in s1

// void float_save(struct float_registers *floats)
    .globl float_save
float_save:
    each_float_register fsd
    frcsr t0                    // read the rounding mode and the exception flags
    sd t0, 8 * 32(a0)           // floats->fcsr = t0
    ret

// void float_restore(const struct float_registers *floats)
    .globl float_restore
float_restore:
    each_float_register fld
    ld t0, 8 * 32(a0)           // t0 = floats->fcsr
    fscsr t0                    // set the rounding mode and the exception flags
    ret
