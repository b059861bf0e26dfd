#include "textflag.h"
#include "go_asm.h"

// These follow Windows' calling convention, and use neither the stack nor the thread's own storage.

// onMessage takes the selector in CX and the value in DX.
TEXT onMessage<>(SB), NOSPLIT|NOFRAME, $0
	XORL AX, AX
	LEAQ ·answers(SB), R8
	CMPL CX, $const_messageSelectorSupported
	JEQ  question
	CMPL CX, $const_selectorCount
	JCC  done // unsigned, so a negative one too
	MOVL CX, CX
	MOVL (R8)(CX*4), AX
	LEAQ ·messageCounts(SB), R8
	LOCK
	INCL (R8)(CX*4)
	RET

question:
	CMPL  DX, $const_selectorCount
	JCC   done
	MOVL  DX, DX
	CMPL  (R8)(DX*4), $0
	SETNE AX

done:
	RET

// onRate leaves the rate that it is given: Poll asks the driver.
TEXT onRate<>(SB), NOSPLIT|NOFRAME, $0
	LEAQ ·rateChanges(SB), AX
	LOCK
	INCL (AX)
	RET

DATA ·messageCallback(SB)/8, $onMessage<>(SB)
GLOBL ·messageCallback(SB), NOPTR, $8
DATA ·rateCallback(SB)/8, $onRate<>(SB)
GLOBL ·rateCallback(SB), NOPTR, $8
