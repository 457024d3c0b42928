/*
 * Start-up, a periodic timer and output for the boards that sampled.c runs on under QEMU. Each
 * interrupt stub saves what C may change, and gives tick() the interrupted code's registers.
 */
#include "ub_sample.h"

#define STACK_SIZE 0x4000
#define STACK_TOP (RAM + STACK_SIZE)
#define QUOTED(text) #text
#define EXPANDED(text) QUOTED(text)
#define START ".section .start, \"ax\"\n .global _start\n _start:\n"
#define REGISTER(address) (*(volatile uint32_t *)(address))

#if __ARM_ARCH_PROFILE == 'M'

/* Clang keeps a chain of frames in r7. GCC's Thumb code has none. */
#ifdef __clang__
#define FRAME_POINTER "r7"
#else
#define FRAME_POINTER "#0"
#endif

__asm__(START ".word " EXPANDED(STACK_TOP) ", reset\n .space 52\n .word systick\n"
	".text\n .thumb_func\n systick:\n"
	"ldr r0, [sp, #24]\n mov r1, " FRAME_POINTER "\n ldr r2, [sp, #20]\n b tick");

#define SEMIHOST "bkpt 0xab"
#define ARGUMENTS "r0", "r1"
#define TICKS_PER_US 25
#define SYSTICK 0xe000e010

static void start_timer(uint32_t ticks)
{
	REGISTER(SYSTICK + 4) = ticks - 1;
	REGISTER(SYSTICK + 8) = 0;
	REGISTER(SYSTICK) = 7;
}

#define next_interrupt(ticks)
#define stop_timer() (REGISTER(SYSTICK) = 0)

#elif defined(__riscv)

#define EACH(op) ".set at, 0\n .irp r, ra,t0,t1,t2,t3,t4,t5,t6,a0,a1,a2,a3,a4,a5,a6,a7\n" \
		 op " \\r, at(sp)\n .set at, at + 8\n .endr\n"

__asm__(START "li sp, " EXPANDED(STACK_TOP) "\n li s0, 0\n lla t0, trap\n csrw mtvec, t0\n j reset\n"
	".balign 4\n trap: addi sp, sp, -128\n" EACH("sd")
	"csrr a0, mepc\n mv a1, s0\n mv a2, ra\n call tick\n" EACH("ld")
	"addi sp, sp, 128\n mret\n .text");

#define SEMIHOST ".balign 16\n .option push\n .option norvc\n" \
		 "slli x0, x0, 0x1f\n ebreak\n srai x0, x0, 7\n .option pop"
#define ARGUMENTS "a0", "a1"
#define TICKS_PER_US 10
#define MTIME (*(volatile uint64_t *)0x200bff8)
#define MTIMECMP (*(volatile uint64_t *)0x2004000)

static void start_timer(uint32_t ticks)
{
	MTIMECMP = MTIME + ticks;
	__asm__ __volatile__("csrs mie, %0\n csrsi mstatus, 8" : : "r"(0x80));
}

#define next_interrupt(ticks) (MTIMECMP += (ticks))
#define stop_timer() __asm__ __volatile__("csrci mstatus, 8" ::: "memory")

#else /* The machine `virt`, with its generic timer and a GICv2 */

#ifdef __aarch64__
#define EACH(op) ".set at, 0\n .irp r, 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,30\n" \
		 op " x\\r, [sp, #at]\n .set at, at + 8\n .endr\n"

__asm__(START "ldr x0, =" EXPANDED(STACK_TOP) "\n mov sp, x0\n mov x29, #0\n"
	"adr x0, _start\n msr vbar_el1, x0\n b reset\n .ltorg\n"
	".org 0x280\n sub sp, sp, #160\n" EACH("str")
	"mrs x0, elr_el1\n mov x1, x29\n mov x2, x30\n bl tick\n" EACH("ldr")
	"add sp, sp, #160\n eret\n .text");

#define SEMIHOST "hlt 0xf000"
#define ARGUMENTS "x0", "x1"
#define SET_COUNTDOWN "msr cntv_tval_el0, %0"
#define ENABLE "msr cntv_ctl_el0, %0\n msr daifclr, #2"
#define DISABLE "msr daifset, #2"
#else
__asm__(START "b 1f\n .org 0x18\n b 2f\n"
	"1: cps #0x12\n ldr sp, =" EXPANDED(STACK_TOP) " + 0x1000\n"
	"cps #0x1f\n ldr sp, =" EXPANDED(STACK_TOP) "\n mov fp, #0\n"
	"adr r0, _start\n mcr p15, 0, r0, c12, c0, 0\n b reset\n"
	"2: sub lr, lr, #4\n push {r0-r3, r12, lr}\n"
	"mov r0, lr\n mov r1, fp\n cps #0x1f\n mov r2, lr\n cps #0x12\n bl tick\n"
	"ldm sp!, {r0-r3, r12, pc}^\n .ltorg\n .text");

#define SEMIHOST "svc 0x123456"
#define ARGUMENTS "r0", "r1"
#define SET_COUNTDOWN "mcr p15, 0, %0, c14, c3, 0"
#define ENABLE "mcr p15, 0, %0, c14, c3, 1\n cpsie i"
#define DISABLE "cpsid i"
#endif

#define TICKS_PER_US 62.5
#define DISTRIBUTOR 0x08000000
#define CPU_INTERFACE 0x08010000
#define TIMER_INTERRUPT 27

static void next_interrupt(uintptr_t ticks)
{
	const uint32_t interrupt = REGISTER(CPU_INTERFACE + 0x0c);

	__asm__ __volatile__(SET_COUNTDOWN : : "r"(ticks));
	REGISTER(CPU_INTERFACE + 0x10) = interrupt;
}

static void start_timer(uintptr_t ticks)
{
	REGISTER(DISTRIBUTOR) = 1;
	REGISTER(DISTRIBUTOR + 0x100) = 1 << TIMER_INTERRUPT;
	REGISTER(CPU_INTERFACE + 4) = 0xff;
	REGISTER(CPU_INTERFACE) = 1;
	__asm__ __volatile__(SET_COUNTDOWN : : "r"(ticks));
	__asm__ __volatile__(ENABLE : : "r"((uintptr_t)1));
}

#define stop_timer() __asm__ __volatile__(DISABLE ::: "memory")

#endif

#define SYS_WRITEC 0x03
#define SYS_EXIT 0x18
#define APPLICATION_EXIT 0x20026
#define FIRST(first, second) first
#define SECOND(first, second) second
#define PICK(which, pair) which(pair)

static void semihost(uintptr_t request, uintptr_t argument)
{
	register uintptr_t first __asm__(PICK(FIRST, ARGUMENTS)) = request;
	register uintptr_t second __asm__(PICK(SECOND, ARGUMENTS)) = argument;

	__asm__ __volatile__(SEMIHOST : "+r"(first) : "r"(second) : "memory");
}

static void send_and_power_off(const char *bytes, size_t size)
{
	static const uint64_t reason[] = { APPLICATION_EXIT, 0 };

	while (size--)
		semihost(SYS_WRITEC, (uintptr_t)bytes++);
	semihost(SYS_EXIT, sizeof(uintptr_t) == 8 ? (uintptr_t)reason : APPLICATION_EXIT);
}

extern const char _start[] __attribute__((visibility("hidden")));
extern const char image_end[] __attribute__((visibility("hidden")));
