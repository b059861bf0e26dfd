#include "textflag.h"
#include "go_asm.h"

#define SYS_gettid 178
#define SYS_exit_group 94

// die takes the signal in R3.
TEXT die<>(SB), NOSPLIT|NOFRAME, $0
	MOVD ·crashRecord(SB), R4
	MOVD R3, Crash_Signal(R4)
	MOVD $SYS_gettid, R8
	SVC
	MOVD R0, Crash_Thread(R4)
	ADD  $128, R3, R0
	MOVD $SYS_exit_group, R8
	SVC
	RET

TEXT onSignal<>(SB), NOSPLIT|NOFRAME, $0
	MOVWU R0, R3
	B     die<>(SB)

TEXT onExit<>(SB), NOSPLIT|NOFRAME, $0
	MOVD ZR, R3
	B    die<>(SB)

DATA ·crashHandler(SB)/8, $onSignal<>(SB)
GLOBL ·crashHandler(SB), NOPTR, $8
DATA ·exitHandler(SB)/8, $onExit<>(SB)
GLOBL ·exitHandler(SB), NOPTR, $8
