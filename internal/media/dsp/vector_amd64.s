#include "textflag.h"

// DI is dst, SI is src, CX is the count and AX the index, in samples.

DATA firstIndexes<>+0(SB)/8, $0x0000000100000000
DATA firstIndexes<>+8(SB)/8, $0x0000000300000002
DATA firstIndexes<>+16(SB)/8, $0x0000000500000004
DATA firstIndexes<>+24(SB)/8, $0x0000000700000006
GLOBL firstIndexes<>(SB), RODATA|NOPTR, $32

DATA groupSize<>(SB)/4, $8
GLOBL groupSize<>(SB), RODATA|NOPTR, $4

// STORE_AND_REPEAT writes Y0 to dst, and returns after the last group.
#define STORE_AND_REPEAT \
	VMOVUPS Y0, (DI)(AX*4); \
	ADDQ    $8, AX;         \
	CMPQ    AX, CX;         \
	JLT     loop;           \
	VZEROUPPER;             \
	RET

// RAMP_GROUP sets Y0 to src times the gains: Y1 is start, Y2 step, Y3 the indexes, Y4 eights.
#define RAMP_GROUP \
	VCVTDQ2PS Y3, Y0;     \
	VPADDD    Y4, Y3, Y3; \
	VMULPS    Y2, Y0, Y0; \
	VADDPS    Y1, Y0, Y0; \
	VMULPS    (SI)(AX*4), Y0, Y0

TEXT ·addVector(SB), NOSPLIT, $0-24
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ n+16(FP), CX
	XORL AX, AX
	PCALIGN $32

loop:
	VMOVUPS (SI)(AX*4), Y0
	VADDPS  (DI)(AX*4), Y0, Y0
	STORE_AND_REPEAT

TEXT ·scaleVector(SB), NOSPLIT, $0-28
	MOVQ         dst+0(FP), DI
	MOVQ         src+8(FP), SI
	MOVQ         n+16(FP), CX
	VBROADCASTSS gain+24(FP), Y1
	XORL         AX, AX
	PCALIGN      $32

loop:
	VMULPS (SI)(AX*4), Y1, Y0
	STORE_AND_REPEAT

TEXT ·addScaledVector(SB), NOSPLIT, $0-28
	MOVQ         dst+0(FP), DI
	MOVQ         src+8(FP), SI
	MOVQ         n+16(FP), CX
	VBROADCASTSS gain+24(FP), Y1
	XORL         AX, AX
	PCALIGN      $32

loop:
	VMULPS (SI)(AX*4), Y1, Y0
	VADDPS (DI)(AX*4), Y0, Y0
	STORE_AND_REPEAT

TEXT ·rampVector(SB), NOSPLIT, $0-32
	MOVQ         dst+0(FP), DI
	MOVQ         src+8(FP), SI
	MOVQ         n+16(FP), CX
	VBROADCASTSS start+24(FP), Y1
	VBROADCASTSS step+28(FP), Y2
	VMOVDQU      firstIndexes<>(SB), Y3
	VPBROADCASTD groupSize<>(SB), Y4
	XORL         AX, AX
	PCALIGN      $32

loop:
	RAMP_GROUP
	STORE_AND_REPEAT

TEXT ·addRampVector(SB), NOSPLIT, $0-32
	MOVQ         dst+0(FP), DI
	MOVQ         src+8(FP), SI
	MOVQ         n+16(FP), CX
	VBROADCASTSS start+24(FP), Y1
	VBROADCASTSS step+28(FP), Y2
	VMOVDQU      firstIndexes<>(SB), Y3
	VPBROADCASTD groupSize<>(SB), Y4
	XORL         AX, AX
	PCALIGN      $32

loop:
	RAMP_GROUP
	VADDPS (DI)(AX*4), Y0, Y0
	STORE_AND_REPEAT

TEXT ·peakVector(SB), NOSPLIT, $0-20
	MOVQ     src+0(FP), SI
	MOVQ     n+8(FP), CX
	VPCMPEQD Y1, Y1, Y1
	VPSRLD   $1, Y1, Y1     // magnitudeBits
	VPXOR    Y0, Y0, Y0
	XORL     AX, AX
	PCALIGN  $32

loop:
	VPAND   (SI)(AX*4), Y1, Y2
	VPMAXUD Y2, Y0, Y0
	ADDQ    $8, AX
	CMPQ    AX, CX
	JLT     loop

	VEXTRACTI128 $1, Y0, X1
	VPMAXUD      X1, X0, X0
	VPSHUFD      $0x4e, X0, X1
	VPMAXUD      X1, X0, X0
	VPSHUFD      $0xb1, X0, X1
	VPMAXUD      X1, X0, X0
	VMOVD        X0, AX
	MOVL         AX, ret+16(FP)
	VZEROUPPER
	RET
