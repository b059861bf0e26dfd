#include "textflag.h"

// DI points at the device's or file's bytes, SI at the first channel and DX at
// the second. CX counts frames, AX is the frame reached, and R8 the clipped samples.

DATA  one<>(SB)/4, $0x3f800000
GLOBL one<>(SB), RODATA|NOPTR, $4
DATA  twoTo15<>(SB)/4, $0x47000000
GLOBL twoTo15<>(SB), RODATA|NOPTR, $4
DATA  twoTo31<>(SB)/4, $0x4f000000
GLOBL twoTo31<>(SB), RODATA|NOPTR, $4
DATA  twoToMinus15<>(SB)/4, $0x38000000
GLOBL twoToMinus15<>(SB), RODATA|NOPTR, $4
DATA  twoToMinus31<>(SB)/4, $0x30000000
GLOBL twoToMinus31<>(SB), RODATA|NOPTR, $4

#define REPEAT \
	ADDQ $8, AX; \
	CMPQ AX, CX; \
	JLT  loop;   \
	VZEROUPPER

// TO_FLOAT converts integers and scales them by Y8.
#define TO_FLOAT(y) \
	VCVTDQ2PS y, y; \
	VMULPS    Y8, y, y

// DEINTERLEAVE loads eight frames of four-byte samples, left into Y0 and right into Y1.
#define DEINTERLEAVE \
	VMOVUPS (DI)(AX*8), Y2;    \
	VMOVUPS 32(DI)(AX*8), Y3;  \
	VSHUFPS $0x88, Y3, Y2, Y0; \
	VSHUFPS $0xdd, Y3, Y2, Y1; \
	VPERMPD $0xd8, Y0, Y0;     \
	VPERMPD $0xd8, Y1, Y1

// INTERLEAVE is the reverse of DEINTERLEAVE.
#define INTERLEAVE \
	VUNPCKLPS  Y1, Y0, Y2;        \
	VUNPCKHPS  Y1, Y0, Y3;        \
	VPERM2F128 $0x20, Y3, Y2, Y0; \
	VPERM2F128 $0x31, Y3, Y2, Y1; \
	VMOVUPS    Y0, (DI)(AX*8);    \
	VMOVUPS    Y1, 32(DI)(AX*8)

#define STORE_CHANNELS \
	VMOVUPS Y0, (SI)(AX*4); \
	VMOVUPS Y1, (DX)(AX*4)

#define LOAD_CHANNELS \
	VMOVUPS (SI)(AX*4), Y0; \
	VMOVUPS (DX)(AX*4), Y1

// ENCODE_SETUP loads Y8 with the scale, Y9 with a mask for magnitudes, Y10 with 1 and Y11 with 2^31.
#define ENCODE_SETUP(scale) \
	VBROADCASTSS scale(SB), Y8;      \
	VPCMPEQD     Y9, Y9, Y9;         \
	VPSRLD       $1, Y9, Y9;         \
	VBROADCASTSS one<>(SB), Y10;     \
	VBROADCASTSS twoTo31<>(SB), Y11; \
	XORL         AX, AX;             \
	XORL         R8, R8

// TO_INTEGER counts clipped samples, zeroes NaN, scales and rounds. The processor
// gives the lowest integer for any overflow, so those above the range are inverted.
#define TO_INTEGER(y) \
	VPAND     Y9, y, Y4;         \
	VPCMPGTD  Y10, Y4, Y4;       \
	VMOVMSKPS Y4, BX;            \
	POPCNTL   BX, BX;            \
	ADDQ      BX, R8;            \
	VCMPPS    $0x07, y, y, Y4;   \
	VANDPS    Y4, y, y;          \
	VMULPS    Y8, y, y;          \
	VCMPPS    $0x1d, Y11, y, Y4; \
	VCVTPS2DQ y, y;              \
	VPXOR     Y4, y, y

TEXT ·decodeS16Mono(SB), NOSPLIT, $0-24
	MOVQ         dst+0(FP), SI
	MOVQ         src+8(FP), DI
	MOVQ         n+16(FP), CX
	VBROADCASTSS twoToMinus15<>(SB), Y8
	XORL         AX, AX

loop:
	VPMOVSXWD (DI)(AX*2), Y0
	TO_FLOAT(Y0)
	VMOVUPS   Y0, (SI)(AX*4)
	REPEAT
	RET

TEXT ·decodeS32Mono(SB), NOSPLIT, $0-24
	MOVQ         dst+0(FP), SI
	MOVQ         src+8(FP), DI
	MOVQ         n+16(FP), CX
	VBROADCASTSS twoToMinus31<>(SB), Y8
	XORL         AX, AX

loop:
	VMOVDQU (DI)(AX*4), Y0
	TO_FLOAT(Y0)
	VMOVUPS Y0, (SI)(AX*4)
	REPEAT
	RET

TEXT ·decodeS16Stereo(SB), NOSPLIT, $0-32
	MOVQ         left+0(FP), SI
	MOVQ         right+8(FP), DX
	MOVQ         src+16(FP), DI
	MOVQ         n+24(FP), CX
	VBROADCASTSS twoToMinus15<>(SB), Y8
	XORL         AX, AX

loop:
	VMOVDQU (DI)(AX*4), Y1
	VPSLLD  $16, Y1, Y0
	VPSRAD  $16, Y0, Y0
	VPSRAD  $16, Y1, Y1
	TO_FLOAT(Y0)
	TO_FLOAT(Y1)
	STORE_CHANNELS
	REPEAT
	RET

TEXT ·decodeS32Stereo(SB), NOSPLIT, $0-32
	MOVQ         left+0(FP), SI
	MOVQ         right+8(FP), DX
	MOVQ         src+16(FP), DI
	MOVQ         n+24(FP), CX
	VBROADCASTSS twoToMinus31<>(SB), Y8
	XORL         AX, AX

loop:
	DEINTERLEAVE
	TO_FLOAT(Y0)
	TO_FLOAT(Y1)
	STORE_CHANNELS
	REPEAT
	RET

TEXT ·decodeF32Stereo(SB), NOSPLIT, $0-32
	MOVQ left+0(FP), SI
	MOVQ right+8(FP), DX
	MOVQ src+16(FP), DI
	MOVQ n+24(FP), CX
	XORL AX, AX

loop:
	DEINTERLEAVE
	STORE_CHANNELS
	REPEAT
	RET

TEXT ·encodeS16Mono(SB), NOSPLIT, $0-32
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ n+16(FP), CX
	ENCODE_SETUP(twoTo15<>)

loop:
	VMOVUPS      (SI)(AX*4), Y0
	TO_INTEGER(Y0)
	VEXTRACTI128 $1, Y0, X1
	VPACKSSDW    X1, X0, X0
	VMOVDQU      X0, (DI)(AX*2)
	REPEAT
	MOVQ         R8, ret+24(FP)
	RET

TEXT ·encodeS32Mono(SB), NOSPLIT, $0-32
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ n+16(FP), CX
	ENCODE_SETUP(twoTo31<>)

loop:
	VMOVUPS (SI)(AX*4), Y0
	TO_INTEGER(Y0)
	VMOVDQU Y0, (DI)(AX*4)
	REPEAT
	MOVQ    R8, ret+24(FP)
	RET

TEXT ·encodeS16Stereo(SB), NOSPLIT, $0-40
	MOVQ dst+0(FP), DI
	MOVQ left+8(FP), SI
	MOVQ right+16(FP), DX
	MOVQ n+24(FP), CX
	ENCODE_SETUP(twoTo15<>)

loop:
	LOAD_CHANNELS
	TO_INTEGER(Y0)
	TO_INTEGER(Y1)
	VPUNPCKLDQ Y1, Y0, Y2
	VPUNPCKHDQ Y1, Y0, Y3
	VPACKSSDW  Y3, Y2, Y0
	VMOVDQU    Y0, (DI)(AX*4)
	REPEAT
	MOVQ       R8, ret+32(FP)
	RET

TEXT ·encodeS32Stereo(SB), NOSPLIT, $0-40
	MOVQ dst+0(FP), DI
	MOVQ left+8(FP), SI
	MOVQ right+16(FP), DX
	MOVQ n+24(FP), CX
	ENCODE_SETUP(twoTo31<>)

loop:
	LOAD_CHANNELS
	TO_INTEGER(Y0)
	TO_INTEGER(Y1)
	INTERLEAVE
	REPEAT
	MOVQ R8, ret+32(FP)
	RET

TEXT ·encodeF32Stereo(SB), NOSPLIT, $0-32
	MOVQ dst+0(FP), DI
	MOVQ left+8(FP), SI
	MOVQ right+16(FP), DX
	MOVQ n+24(FP), CX
	XORL AX, AX

loop:
	LOAD_CHANNELS
	INTERLEAVE
	REPEAT
	RET
