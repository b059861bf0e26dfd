#include "textflag.h"

DATA ·variadicEntry(SB)/8, $variadic<>(SB)
GLOBL ·variadicEntry(SB), NOPTR, $8

// The frame holds the va_list at 0, and the registers that it reads from 32 on.
TEXT variadic<>(SB), NOSPLIT|NOFRAME, $0
	MOVQ   SP, R10
	LEAQ   -216(R10), R11
	MOVQ   R11, SP
	MOVQ   CX, 56(R11)
	MOVQ   R8, 64(R11)
	MOVQ   R9, 72(R11)
	MOVUPS X0, 80(R11)
	MOVUPS X1, 96(R11)
	MOVUPS X2, 112(R11)
	MOVUPS X3, 128(R11)
	MOVUPS X4, 144(R11)
	MOVUPS X5, 160(R11)
	MOVUPS X6, 176(R11)
	MOVUPS X7, 192(R11)
	MOVL   $24, 0(R11)  // three integer registers are taken
	MOVL   $48, 4(R11)  // and no vector register
	ADDQ   $8, R10
	MOVQ   R10, 8(R11)  // the arguments on the stack
	LEAQ   32(R11), R10
	MOVQ   R10, 16(R11)
	MOVQ   R11, CX
	MOVQ   (DI), R10
	CALL   R10
	MOVQ   SP, R11
	ADDQ   $216, R11
	MOVQ   R11, SP
	RET
