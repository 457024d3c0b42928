/* Start-up and output for a 32-bit ARM image under QEMU. The build defines RAM, its address. */
#include "ub_trace.h"

#define STACK_TOP (RAM + 0x4000)
#define SYS_WRITEC 0x03
#define SYS_EXIT 0x18
#define APPLICATION_EXIT 0x20026
#define QUOTED(text) #text
#define EXPANDED(text) QUOTED(text)

#if __ARM_ARCH_PROFILE == 'M'
#define SEMIHOST "bkpt 0xab"
#define FIRST_WORDS ".word " EXPANDED(STACK_TOP) ", reset"
#else
#ifdef __thumb__
#define SEMIHOST "svc 0xab"
#else
#define SEMIHOST "svc 0x123456"
#endif
#define FIRST_WORDS ".arm\n ldr sp, =" EXPANDED(STACK_TOP) "\n ldr pc, =reset\n .ltorg"
#endif

__asm__(".section .start, \"ax\"\n .global _start\n _start: " FIRST_WORDS "\n .text");

static UB_NOTRACE void semihost(uintptr_t request, uintptr_t argument)
{
	register uintptr_t r0 __asm__("r0") = request;
	register uintptr_t r1 __asm__("r1") = argument;

	__asm__ __volatile__(SEMIHOST : "+r"(r0) : "r"(r1) : "memory");
}

static inline UB_NOTRACE void send(const char *bytes, size_t size)
{
	while (size--)
		semihost(SYS_WRITEC, (uintptr_t)bytes++);
}

static UB_NOTRACE void power_off(bool success)
{
	semihost(SYS_EXIT, success ? APPLICATION_EXIT : 0);
}

/* From bare-metal.ld. They are hidden so that position-independent code finds its own copy. */
extern const char _start[] __attribute__((visibility("hidden")));
extern const char image_end[] __attribute__((visibility("hidden")));
