#include "textflag.h"

// R0 points at the device's or file's bytes, R1 at the first channel and R2 at
// the second. R3 counts the frames left, four a turn. V0 and V1 hold the channels.

// Instructions on four lanes that Go's assembler lacks. They take register
// numbers, with the destination last.
#define FMUL4(m, n, d) WORD $(0x6e20dc00 | (m)<<16 | (n)<<5 | (d))
#define CMHI4(m, n, d) WORD $(0x6ea03400 | (m)<<16 | (n)<<5 | (d))
#define SCVTF4(n, d) WORD $(0x4e21d800 | (n)<<5 | (d))
#define FCVTNS4(n, d) WORD $(0x4e21a800 | (n)<<5 | (d))
#define SXTL4(n, d) WORD $(0x0f10a400 | (n)<<5 | (d))
#define SQXTN4(n, d) WORD $(0x0e614800 | (n)<<5 | (d))

#define ONE 0x3f800000
#define TWO_TO_15 0x47000000
#define TWO_TO_31 0x4f000000
#define TWO_TO_MINUS_15 0x38000000
#define TWO_TO_MINUS_31 0x30000000

#define SPREAD(bits, v) \
	MOVD $bits, R4; \
	VDUP R4, v

#define REPEAT \
	SUBS $4, R3; \
	BGT  loop

// TO_FLOAT converts integers and scales them by V8.
#define TO_FLOAT(n) \
	SCVTF4(n, n); \
	FMUL4(8, n, n)

#define STORE_CHANNELS \
	VST1.P [V0.S4], 16(R1); \
	VST1.P [V1.S4], 16(R2)

#define LOAD_CHANNELS \
	VLD1.P 16(R1), [V0.S4]; \
	VLD1.P 16(R2), [V1.S4]

// ENCODE_SETUP loads V8 with the scale, V9 with a mask for magnitudes and V10
// with 1, and clears V11, which counts clipped samples.
#define ENCODE_SETUP(scale) \
	SPREAD(scale, V8.S4);      \
	SPREAD(0x7fffffff, V9.S4); \
	SPREAD(ONE, V10.S4);       \
	VEOR V11.B16, V11.B16, V11.B16

// TO_INTEGER counts clipped samples, scales and rounds one register, given as
// bytes and by number. The conversion saturates, and turns NaN into 0.
#define TO_INTEGER(bytes, n) \
	VAND V9.B16, bytes, V4.B16; \
	CMHI4(10, 4, 4);            \
	VSUB V4.S4, V11.S4, V11.S4; \
	FMUL4(8, n, n);             \
	FCVTNS4(n, n)

#define CLIPPED_TO_R4 \
	VADDV V11.S4, V11; \
	VMOV  V11.S[0], R4

TEXT ·decodeS16Mono(SB), NOSPLIT, $0-24
	MOVD dst+0(FP), R1
	MOVD src+8(FP), R0
	MOVD n+16(FP), R3
	SPREAD(TWO_TO_MINUS_15, V8.S4)

loop:
	VLD1.P 8(R0), [V0.H4]
	SXTL4(0, 0)
	TO_FLOAT(0)
	VST1.P [V0.S4], 16(R1)
	REPEAT
	RET

TEXT ·decodeS32Mono(SB), NOSPLIT, $0-24
	MOVD dst+0(FP), R1
	MOVD src+8(FP), R0
	MOVD n+16(FP), R3
	SPREAD(TWO_TO_MINUS_31, V8.S4)

loop:
	VLD1.P 16(R0), [V0.S4]
	TO_FLOAT(0)
	VST1.P [V0.S4], 16(R1)
	REPEAT
	RET

TEXT ·decodeS16Stereo(SB), NOSPLIT, $0-32
	MOVD left+0(FP), R1
	MOVD right+8(FP), R2
	MOVD src+16(FP), R0
	MOVD n+24(FP), R3
	SPREAD(TWO_TO_MINUS_15, V8.S4)

loop:
	VLD2.P 16(R0), [V0.H4, V1.H4]
	SXTL4(0, 0)
	SXTL4(1, 1)
	TO_FLOAT(0)
	TO_FLOAT(1)
	STORE_CHANNELS
	REPEAT
	RET

TEXT ·decodeS32Stereo(SB), NOSPLIT, $0-32
	MOVD left+0(FP), R1
	MOVD right+8(FP), R2
	MOVD src+16(FP), R0
	MOVD n+24(FP), R3
	SPREAD(TWO_TO_MINUS_31, V8.S4)

loop:
	VLD2.P 32(R0), [V0.S4, V1.S4]
	TO_FLOAT(0)
	TO_FLOAT(1)
	STORE_CHANNELS
	REPEAT
	RET

TEXT ·decodeF32Stereo(SB), NOSPLIT, $0-32
	MOVD left+0(FP), R1
	MOVD right+8(FP), R2
	MOVD src+16(FP), R0
	MOVD n+24(FP), R3

loop:
	VLD2.P 32(R0), [V0.S4, V1.S4]
	STORE_CHANNELS
	REPEAT
	RET

TEXT ·encodeS16Mono(SB), NOSPLIT, $0-32
	MOVD dst+0(FP), R0
	MOVD src+8(FP), R1
	MOVD n+16(FP), R3
	ENCODE_SETUP(TWO_TO_15)

loop:
	VLD1.P 16(R1), [V0.S4]
	TO_INTEGER(V0.B16, 0)
	SQXTN4(0, 0)
	VST1.P [V0.H4], 8(R0)
	REPEAT
	CLIPPED_TO_R4
	MOVD   R4, ret+24(FP)
	RET

TEXT ·encodeS32Mono(SB), NOSPLIT, $0-32
	MOVD dst+0(FP), R0
	MOVD src+8(FP), R1
	MOVD n+16(FP), R3
	ENCODE_SETUP(TWO_TO_31)

loop:
	VLD1.P 16(R1), [V0.S4]
	TO_INTEGER(V0.B16, 0)
	VST1.P [V0.S4], 16(R0)
	REPEAT
	CLIPPED_TO_R4
	MOVD   R4, ret+24(FP)
	RET

TEXT ·encodeS16Stereo(SB), NOSPLIT, $0-40
	MOVD dst+0(FP), R0
	MOVD left+8(FP), R1
	MOVD right+16(FP), R2
	MOVD n+24(FP), R3
	ENCODE_SETUP(TWO_TO_15)

loop:
	LOAD_CHANNELS
	TO_INTEGER(V0.B16, 0)
	TO_INTEGER(V1.B16, 1)
	SQXTN4(0, 0)
	SQXTN4(1, 1)
	VST2.P [V0.H4, V1.H4], 16(R0)
	REPEAT
	CLIPPED_TO_R4
	MOVD   R4, ret+32(FP)
	RET

TEXT ·encodeS32Stereo(SB), NOSPLIT, $0-40
	MOVD dst+0(FP), R0
	MOVD left+8(FP), R1
	MOVD right+16(FP), R2
	MOVD n+24(FP), R3
	ENCODE_SETUP(TWO_TO_31)

loop:
	LOAD_CHANNELS
	TO_INTEGER(V0.B16, 0)
	TO_INTEGER(V1.B16, 1)
	VST2.P [V0.S4, V1.S4], 32(R0)
	REPEAT
	CLIPPED_TO_R4
	MOVD   R4, ret+32(FP)
	RET

TEXT ·encodeF32Stereo(SB), NOSPLIT, $0-32
	MOVD dst+0(FP), R0
	MOVD left+8(FP), R1
	MOVD right+16(FP), R2
	MOVD n+24(FP), R3

loop:
	LOAD_CHANNELS
	VST2.P [V0.S4, V1.S4], 32(R0)
	REPEAT
	RET
