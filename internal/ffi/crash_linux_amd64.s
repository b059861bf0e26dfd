#include "textflag.h"
#include "go_asm.h"

#define SYS_gettid 186
#define SYS_exit_group 231
#define CONTEXT_PC 168

// die takes the signal in DI and the faulting address in DX.
TEXT die<>(SB), NOSPLIT|NOFRAME, $0
	MOVQ ·crashRecord(SB), BX
	MOVQ DI, Crash_Signal(BX)
	MOVQ DX, Crash_PC(BX)
	MOVL $SYS_gettid, AX
	SYSCALL
	MOVQ AX, Crash_Thread(BX)
	ADDQ $128, DI
	MOVL $SYS_exit_group, AX
	SYSCALL
	RET

TEXT onSignal<>(SB), NOSPLIT|NOFRAME, $0
	MOVL DI, DI
	MOVQ CONTEXT_PC(DX), DX
	JMP  die<>(SB)

TEXT onExit<>(SB), NOSPLIT|NOFRAME, $0
	XORL DI, DI
	XORL DX, DX
	JMP  die<>(SB)

DATA ·crashHandler(SB)/8, $onSignal<>(SB)
GLOBL ·crashHandler(SB), NOPTR, $8
DATA ·exitHandler(SB)/8, $onExit<>(SB)
GLOBL ·exitHandler(SB), NOPTR, $8
