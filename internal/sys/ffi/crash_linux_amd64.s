#include "textflag.h"
#include "go_asm.h"

#define SYS_gettid 186
#define SYS_exit_group 231

// die takes the signal in DI.
TEXT die<>(SB), NOSPLIT|NOFRAME, $0
	MOVQ ·crashRecord(SB), BX
	MOVQ DI, Crash_Signal(BX)
	MOVL $SYS_gettid, AX
	SYSCALL
	MOVQ AX, Crash_Thread(BX)
	ADDQ $128, DI
	MOVL $SYS_exit_group, AX
	SYSCALL
	RET

TEXT onSignal<>(SB), NOSPLIT|NOFRAME, $0
	MOVL DI, DI
	JMP  die<>(SB)

TEXT onExit<>(SB), NOSPLIT|NOFRAME, $0
	XORL DI, DI
	JMP  die<>(SB)

DATA ·crashHandler(SB)/8, $onSignal<>(SB)
GLOBL ·crashHandler(SB), NOPTR, $8
DATA ·exitHandler(SB)/8, $onExit<>(SB)
GLOBL ·exitHandler(SB), NOPTR, $8
