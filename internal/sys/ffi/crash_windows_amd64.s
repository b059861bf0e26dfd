#include "textflag.h"
#include "go_asm.h"

#define TEB_THREAD_ID 0x48
#define STATUS_FATAL_APP_EXIT 0x40000015
#define STATUS_STACK_OVERFLOW 0xc00000fd
#define HARDWARE_FAULTS 0xc00000 // a code without its last byte

// die takes the exception code in DX. It jumps, since the stack may be used up.
TEXT die<>(SB), NOSPLIT|NOFRAME, $0
	MOVQ ·crashRecord(SB), CX
	MOVQ DX, Crash_Signal(CX)
	MOVQ TEB_THREAD_ID(GS), AX
	MOVQ AX, Crash_Thread(CX)
	MOVQ $-1, CX // this process
	MOVQ ·terminateProcess(SB), AX
	JMP  AX

// onException takes an EXCEPTION_POINTERS, whose record starts with the code.
TEXT onException<>(SB), NOSPLIT|NOFRAME, $0
	MOVQ (CX), CX
	MOVL (CX), DX
	JMP  die<>(SB)

// onFault sees an exception before any handler does, and passes it on. After a
// stack overflow there is no room to look for one.
TEXT onFault<>(SB), NOSPLIT|NOFRAME, $0
	MOVQ (CX), CX
	MOVL (CX), DX
	CMPL DX, $STATUS_STACK_OVERFLOW
	JNE  survivable
	JMP  die<>(SB)

survivable:
	MOVL DX, AX
	SHRL $8, AX
	CMPL AX, $HARDWARE_FAULTS
	JNE  pass
	MOVQ ·crashRecord(SB), CX
	MOVQ DX, Crash_Signal(CX)
	MOVQ TEB_THREAD_ID(GS), AX
	MOVQ AX, Crash_Thread(CX)

pass:
	XORL AX, AX // EXCEPTION_CONTINUE_SEARCH
	RET

TEXT onAbort<>(SB), NOSPLIT|NOFRAME, $0
	MOVL $STATUS_FATAL_APP_EXIT, DX
	JMP  die<>(SB)

TEXT onExit<>(SB), NOSPLIT|NOFRAME, $0
	XORL DX, DX
	JMP  die<>(SB)

DATA ·exceptionHandler(SB)/8, $onException<>(SB)
GLOBL ·exceptionHandler(SB), NOPTR, $8
DATA ·faultWatcher(SB)/8, $onFault<>(SB)
GLOBL ·faultWatcher(SB), NOPTR, $8
DATA ·abortHandler(SB)/8, $onAbort<>(SB)
GLOBL ·abortHandler(SB), NOPTR, $8
DATA ·exitHandler(SB)/8, $onExit<>(SB)
GLOBL ·exitHandler(SB), NOPTR, $8
