#include "textflag.h"

DATA ·variadicEntry(SB)/8, $variadic<>(SB)
GLOBL ·variadicEntry(SB), NOPTR, $8

// The frame holds the va_list at 16, the vector registers from 48, and the integer ones up to its end.
TEXT variadic<>(SB), NOSPLIT|NOFRAME, $0
	MOVD  RSP, R9
	SUB   $224, R9, R10
	MOVD  R10, RSP
	STP   (R29, R30), 0(R10)
	FSTPQ (F0, F1), 48(R10)
	FSTPQ (F2, F3), 80(R10)
	FSTPQ (F4, F5), 112(R10)
	FSTPQ (F6, F7), 144(R10)
	MOVD  R3, 184(R10)
	STP   (R4, R5), 192(R10)
	STP   (R6, R7), 208(R10)
	STP   (R9, R9), 16(R10)  // the arguments on the stack, and the end of the integer registers
	ADD   $176, R10, R11
	MOVD  R11, 32(R10)
	MOVD  $-40, R11
	MOVW  R11, 40(R10)
	MOVD  $-128, R11
	MOVW  R11, 44(R10)
	ADD   $16, R10, R3
	MOVD  (R0), R9
	BL    (R9)
	MOVD  RSP, R10
	LDP   0(R10), (R29, R30)
	ADD   $224, R10
	MOVD  R10, RSP
	RET
