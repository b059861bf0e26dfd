#include "textflag.h"
#include "go_asm.h"

// Each use saves the frame pointer itself, where vet can see it.
#define LEAVE_GO(t) \
	MOVD RSP, R9;               \
	MOVD R9, thread_goStack(t); \
	MOVD R30, thread_goReturn(t); \
	MOVD g, thread_goSelf(t)

#define RETURN_TO_GO(t) \
	MOVD thread_goStack(t), R9; \
	MOVD R9, RSP;               \
	MOVD thread_goFrame(t), R29; \
	MOVD thread_goReturn(t), R30; \
	MOVD thread_goSelf(t), g;   \
	RET

TEXT ·goroutine(SB), NOSPLIT|NOFRAME, $0-8
	MOVD g, ret+0(FP)
	RET

// C keeps R19, which holds the thread throughout.
TEXT ·enter(SB), NOSPLIT|NOFRAME, $0-8
	MOVD t+0(FP), R19
	MOVD R29, thread_goFrame(R19)
	LEAVE_GO(R19)
	MOVD thread_stack(R19), R9
	MOVD R9, RSP
	LDP  (thread_args+0)(R19), (R0, R1)
	LDP  (thread_args+16)(R19), (R2, R3)
	LDP  (thread_args+32)(R19), (R4, R5)
	MOVD thread_fn(R19), R9
	BL   (R9)
	MOVD R0, thread_result(R19)
	MOVD ZR, thread_callback(R19)
	RETURN_TO_GO(R19)

TEXT ·resume(SB), NOSPLIT|NOFRAME, $0-8
	MOVD  t+0(FP), R10
	MOVD  R29, thread_goFrame(R10)
	LEAVE_GO(R10)
	MOVD  thread_suspended(R10), R11
	LDP   -16(R11), (R19, R20)
	LDP   -32(R11), (R21, R22)
	LDP   -48(R11), (R23, R24)
	LDP   -64(R11), (R25, R26)
	LDP   -80(R11), (R27, g)
	LDP   -96(R11), (R29, R30)
	FLDPD -112(R11), (F8, F9)
	FLDPD -128(R11), (F10, F11)
	FLDPD -144(R11), (F12, F13)
	FLDPD -160(R11), (F14, F15)
	MOVD  thread_result(R10), R0
	MOVD  R11, RSP
	RET

#define ENTRY(n) MOVD $(n+1), R10; B dispatch<>(SB)
#define ENTRIES4(n) ENTRY(n); ENTRY(n+1); ENTRY(n+2); ENTRY(n+3)
#define ENTRIES16(n) ENTRIES4(n); ENTRIES4(n+4); ENTRIES4(n+8); ENTRIES4(n+12)

TEXT entries<>(SB), NOSPLIT|NOFRAME, $0
	ENTRIES16(0)
	ENTRIES16(16)
	ENTRIES16(32)
	ENTRIES16(48)

DATA ·callbackTable(SB)/8, $entries<>(SB)
GLOBL ·callbackTable(SB), NOPTR, $8

// R10 holds the index + 1. The assembler loads globals through R27, which C
// expects back, so their addresses are taken first.
TEXT dispatch<>(SB), NOSPLIT|NOFRAME, $0
	MOVD RSP, R11
	MOVD $·arena(SB), R12
	MOVD (R12), R12
	SUB  R12, R11, R12
	LSR  $const_stackShift, R12
	CMP  $const_maxPinned, R12
	BHS  foreign

	STP   (R19, R20), -16(R11)
	STP   (R21, R22), -32(R11)
	STP   (R23, R24), -48(R11)
	STP   (R25, R26), -64(R11)
	STP   (R27, g), -80(R11)
	STP   (R29, R30), -96(R11)
	FSTPD (F8, F9), -112(R11)
	FSTPD (F10, F11), -128(R11)
	FSTPD (F12, F13), -144(R11)
	FSTPD (F14, F15), -160(R11)
	MOVD  $thread__size, R13
	MUL   R13, R12
	MOVD  $·threads(SB), R19
	ADD   R12, R19
	MOVD  R11, thread_suspended(R19)
	MOVD  R10, thread_callback(R19)
	STP   (R0, R1), (thread_args+0)(R19)
	STP   (R2, R3), (thread_args+16)(R19)
	STP   (R4, R5), (thread_args+32)(R19)
	RETURN_TO_GO(R19)

foreign:
	MOVD $·fallbacks(SB), R11
	SUB  $1, R10
	MOVD (R11)(R10<<3), R11
	B    (R11)
