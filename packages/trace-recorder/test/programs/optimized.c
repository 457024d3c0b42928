/* Ordinary C that an optimizer rearranges: recursion, inlining, tail calls, calls that never return. */
#include <setjmp.h>
#include <stdio.h>

#include "ub_trace.h"

extern char _init[], etext[];

static char buffer[UB_TRACE_BUFFER_SIZE(100, 16, 0)];
static volatile unsigned long time_us;
static jmp_buf recovery;

static UB_NOTRACE unsigned long clock_us(void)
{
	return time_us;
}

static unsigned int factorial(unsigned int n)
{
	time_us += n;
	return n < 2 ? 1 : n * factorial(n - 1);
}

static inline __attribute__((always_inline)) void inlined(void)
{
	time_us += 10;
}

static __attribute__((noinline)) void container(void)
{
	inlined();
	time_us += 20;
}

static __attribute__((noinline, noreturn)) void panic(void)
{
	time_us += 100;
	longjmp(recovery, 1);
}

/* Its call is its last instruction, so the return address lies beyond it. */
static __attribute__((noinline, noreturn)) void give_up(void)
{
	time_us += 200;
	panic();
}

static __attribute__((noinline)) void attempt(void)
{
	const unsigned int depth = ub_trace_depth();

	if (setjmp(recovery) == 0)
		give_up();
	ub_trace_unwind(depth);
	container();
}

static __attribute__((noinline)) void work(void)
{
	factorial(3);
	attempt();
}

UB_NOTRACE int main(void)
{
	const struct ub_trace_config config = {
		.buffer = buffer,
		.buffer_size = sizeof(buffer),
		.text_start = (uintptr_t)_init,
		.text_size = (uintptr_t)etext - (uintptr_t)_init,
		.clock_us = clock_us,
		.max_depth = 16,
	};
	struct ub_trace_stats stats;

	ub_trace_start(&config);
	work();
	ub_trace_get_stats(&stats);
	fwrite(stats.call_list, 1, stats.call_list_size, stdout);
	return 0;
}
