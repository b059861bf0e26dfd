#include "textflag.h"
#include "go_asm.h"

TEXT ·goroutine(SB), NOSPLIT|NOFRAME, $0-8
	MOVQ (TLS), AX
	MOVQ AX, ret+0(FP)
	RET

// C keeps BX, which holds the thread throughout.
TEXT ·enter(SB), NOSPLIT|NOFRAME, $0-8
	MOVQ t+0(FP), BX
	MOVQ SP, thread_goStack(BX)
	MOVQ BP, thread_goFrame(BX)
	MOVQ thread_stack(BX), SP
	MOVQ (thread_args+0)(BX), DI
	MOVQ (thread_args+8)(BX), SI
	MOVQ (thread_args+16)(BX), DX
	MOVQ (thread_args+24)(BX), CX
	MOVQ (thread_args+32)(BX), R8
	MOVQ (thread_args+40)(BX), R9
	MOVQ thread_fn(BX), R10
	XORL AX, AX
	CALL R10
	MOVQ AX, thread_result(BX)
	MOVQ $0, thread_callback(BX)
	MOVQ thread_goStack(BX), SP
	MOVQ thread_goFrame(BX), BP
	RET

TEXT ·resume(SB), NOSPLIT|NOFRAME, $0-8
	MOVQ t+0(FP), R10
	MOVQ SP, thread_goStack(R10)
	MOVQ BP, thread_goFrame(R10)
	MOVQ thread_suspended(R10), R11
	MOVQ -8(R11), BX
	MOVQ -16(R11), BP
	MOVQ -24(R11), R12
	MOVQ -32(R11), R13
	MOVQ -40(R11), R14
	MOVQ -48(R11), R15
	MOVQ thread_result(R10), AX
	MOVQ R11, SP
	RET

#define ENTRIES4 CALL dispatch<>(SB); CALL dispatch<>(SB); CALL dispatch<>(SB); CALL dispatch<>(SB)
#define ENTRIES16 ENTRIES4; ENTRIES4; ENTRIES4; ENTRIES4

TEXT entries<>(SB), NOSPLIT|NOFRAME, $0
	ENTRIES16
	ENTRIES16
	ENTRIES16
	ENTRIES16
	RET

DATA ·callbackTable(SB)/8, $entries<>(SB)
GLOBL ·callbackTable(SB), NOPTR, $8

// The return address tells which entry C called.
TEXT dispatch<>(SB), NOSPLIT|NOFRAME, $0
	MOVQ  SP, R11
	MOVQ  (R11), R10
	ADDQ  $8, R11
	MOVQ  R11, SP
	SUBQ  ·callbackTable(SB), R10
	IMULQ $52429, R10
	SHRQ  $18, R10                // divided by 5: the index + 1

	MOVQ R11, AX
	SUBQ ·arena(SB), AX
	CMPQ AX, $const_arenaSize
	JAE  foreign

	MOVQ  BX, -8(R11)
	MOVQ  BP, -16(R11)
	MOVQ  R12, -24(R11)
	MOVQ  R13, -32(R11)
	MOVQ  R14, -40(R11)
	MOVQ  R15, -48(R11)
	SHRQ  $const_stackShift, AX
	IMULQ $thread__size, AX
	LEAQ  ·threads(SB), BX
	ADDQ  AX, BX
	MOVQ  R11, thread_suspended(BX)
	MOVQ  R10, thread_callback(BX)
	MOVQ  DI, (thread_args+0)(BX)
	MOVQ  SI, (thread_args+8)(BX)
	MOVQ  DX, (thread_args+16)(BX)
	MOVQ  CX, (thread_args+24)(BX)
	MOVQ  R8, (thread_args+32)(BX)
	MOVQ  R9, (thread_args+40)(BX)
	MOVQ  thread_goStack(BX), SP
	MOVQ  thread_goFrame(BX), BP
	RET

foreign:
	LEAQ ·fallbacks(SB), R11
	MOVQ -8(R11)(R10*8), R11
	JMP  R11
