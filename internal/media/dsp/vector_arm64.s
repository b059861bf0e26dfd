#include "textflag.h"

// R0 is dst, R1 is src and R2 the samples left. A group of eight is in V0 and V1.

// Instructions on four lanes that Go's assembler lacks. They take register
// numbers, with the destination last.
#define FADD4(m, n, d) WORD $(0x4e20d400 | (m)<<16 | (n)<<5 | (d))
#define FMUL4(m, n, d) WORD $(0x6e20dc00 | (m)<<16 | (n)<<5 | (d))
#define SCVTF4(n, d) WORD $(0x4e21d800 | (n)<<5 | (d))
#define UMAXV4(n, d) WORD $(0x6eb0a800 | (n)<<5 | (d))

DATA firstIndexes<>+0(SB)/8, $0x0000000100000000
DATA firstIndexes<>+8(SB)/8, $0x0000000300000002
DATA firstIndexes<>+16(SB)/8, $0x0000000500000004
DATA firstIndexes<>+24(SB)/8, $0x0000000700000006
GLOBL firstIndexes<>(SB), RODATA|NOPTR, $32

#define LOAD_GROUP VLD1.P 32(R1), [V0.S4, V1.S4]

#define ADD_DST \
	VLD1 (R0), [V2.S4, V3.S4]; \
	FADD4(2, 0, 0);            \
	FADD4(3, 1, 1)

// STORE_AND_REPEAT writes the group to dst, and returns after the last one.
#define STORE_AND_REPEAT \
	VST1.P [V0.S4, V1.S4], 32(R0); \
	SUBS   $8, R2;                 \
	BGT    loop;                   \
	RET

// RAMP_SETUP spreads start over V4 and step over V5, and puts the indexes in V6 and V7, and eights in V8.
#define RAMP_SETUP \
	VDUP V4.S[0], V4.S4;          \
	VDUP V5.S[0], V5.S4;          \
	MOVD $firstIndexes<>(SB), R3; \
	VLD1 (R3), [V6.S4, V7.S4];    \
	MOVD $8, R3;                  \
	VDUP R3, V8.S4

#define APPLY_RAMP \
	SCVTF4(6, 2);             \
	SCVTF4(7, 3);             \
	VADD V8.S4, V6.S4, V6.S4; \
	VADD V8.S4, V7.S4, V7.S4; \
	FMUL4(5, 2, 2);           \
	FMUL4(5, 3, 3);           \
	FADD4(4, 2, 2);           \
	FADD4(4, 3, 3);           \
	FMUL4(2, 0, 0);           \
	FMUL4(3, 1, 1)

TEXT ·addVector(SB), NOSPLIT, $0-24
	MOVD dst+0(FP), R0
	MOVD src+8(FP), R1
	MOVD n+16(FP), R2

loop:
	LOAD_GROUP
	ADD_DST
	STORE_AND_REPEAT

TEXT ·scaleVector(SB), NOSPLIT, $0-28
	MOVD  dst+0(FP), R0
	MOVD  src+8(FP), R1
	MOVD  n+16(FP), R2
	FMOVS gain+24(FP), F4
	VDUP  V4.S[0], V4.S4

loop:
	LOAD_GROUP
	FMUL4(4, 0, 0)
	FMUL4(4, 1, 1)
	STORE_AND_REPEAT

TEXT ·addScaledVector(SB), NOSPLIT, $0-28
	MOVD  dst+0(FP), R0
	MOVD  src+8(FP), R1
	MOVD  n+16(FP), R2
	FMOVS gain+24(FP), F4
	VDUP  V4.S[0], V4.S4

loop:
	LOAD_GROUP
	FMUL4(4, 0, 0)
	FMUL4(4, 1, 1)
	ADD_DST
	STORE_AND_REPEAT

TEXT ·rampVector(SB), NOSPLIT, $0-32
	MOVD  dst+0(FP), R0
	MOVD  src+8(FP), R1
	MOVD  n+16(FP), R2
	FMOVS start+24(FP), F4
	FMOVS step+28(FP), F5
	RAMP_SETUP

loop:
	LOAD_GROUP
	APPLY_RAMP
	STORE_AND_REPEAT

TEXT ·addRampVector(SB), NOSPLIT, $0-32
	MOVD  dst+0(FP), R0
	MOVD  src+8(FP), R1
	MOVD  n+16(FP), R2
	FMOVS start+24(FP), F4
	FMOVS step+28(FP), F5
	RAMP_SETUP

loop:
	LOAD_GROUP
	APPLY_RAMP
	ADD_DST
	STORE_AND_REPEAT

TEXT ·peakVector(SB), NOSPLIT, $0-20
	MOVD src+0(FP), R1
	MOVD n+8(FP), R2
	MOVD $0x7fffffff, R3        // magnitudeBits
	VDUP R3, V4.S4
	VEOR V2.B16, V2.B16, V2.B16
	VEOR V3.B16, V3.B16, V3.B16

loop:
	LOAD_GROUP
	VAND  V4.B16, V0.B16, V0.B16
	VAND  V4.B16, V1.B16, V1.B16
	VUMAX V0.S4, V2.S4, V2.S4
	VUMAX V1.S4, V3.S4, V3.S4
	SUBS  $8, R2
	BGT   loop

	VUMAX V3.S4, V2.S4, V2.S4
	UMAXV4(2, 2)
	VMOV  V2.S[0], R3
	MOVW  R3, ret+16(FP)
	RET
