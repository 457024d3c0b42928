/*
 * A program whose true shares are known, since it does nothing but count down, in loops that are
 * alike. It is not instrumented. With RAM defined it samples itself on a board; otherwise it is a
 * Linux program.
 *
 *	work;load;copy 30%   work;load 10%   work;verify;copy 20%   work;wait_ready 40%
 */
#define FUNCTION static __attribute__((noinline, aligned(64))) void
#define COUNT_DOWN(units)                                                      \
	do {                                                                   \
		unsigned int left = (units) * UNIT;                            \
		do                                                             \
			__asm__ __volatile__("" : "+r"(left));                 \
		while (--left);                                                \
	} while (0)
/* Keeps the call before it from being made a jump. */
#define CARRY_ON() __asm__ __volatile__("")

FUNCTION copy(unsigned int units)
{
	COUNT_DOWN(units);
}

/* It works after its call has returned, when the link register no longer has its caller. */
FUNCTION load(void)
{
	copy(3);
	COUNT_DOWN(1);
}

FUNCTION verify(void)
{
	copy(2);
	CARRY_ON();
}

FUNCTION wait_ready(void)
{
	COUNT_DOWN(4);
}

FUNCTION work(void)
{
	for (int round = 0; round < ROUNDS; round++) {
		load();
		verify();
		wait_ready();
	}
}

#ifdef RAM
#include "sampled-boards.h"

#define PERIOD_US 1000
#define TICKS ((uint32_t)(PERIOD_US * TICKS_PER_US))

void tick(uintptr_t program_counter, uintptr_t frame_pointer, uintptr_t link)
{
	next_interrupt(TICKS);
	ub_sample_take(program_counter, frame_pointer, link);
}

void reset(void)
{
	struct ub_sample_config config;
	struct ub_sample_stats stats;

	config.buffer = (char *)RAM + 0x8001;
	config.buffer_size = UB_SAMPLE_BUFFER_SIZE(0x10000);
	config.text_start = (uintptr_t)_start;
	config.text_size = (size_t)(image_end - _start);
	config.link_address = 0;
	config.stack_start = RAM;
	config.stack_size = STACK_SIZE;
	config.period_us = PERIOD_US;
	config.keep = UB_TRACE_KEEP_FIRST;
	ub_sample_start(&config);
	start_timer(TICKS);
	work();
	stop_timer();
	ub_sample_get_stats(&stats);
	send_and_power_off(stats.dump, stats.dump_size);
}
#else
int main(void)
{
	work();
	return 0;
}
#endif
