/* Makes CALLS calls of an empty function, with the recorder in the state that CASE names. */
#ifdef RAM
#include "../test/programs/bare-metal.h"
#define BUFFER ((char *)RAM + 0x10000)
#define TIMER (*(volatile unsigned long *)(RAM + 4))
#else
#include "ub_trace.h"
extern const char _start[];
static char memory[0x100000];
static volatile unsigned long timer;
#define BUFFER memory
#define TIMER timer
#endif

enum { RECORDED, COUNTED, FILTERED, TOO_DEEP, DROPPED, PAUSED, STOPPED, PACKED, RING };

static UB_NOTRACE unsigned long clock_us(void)
{
	return TIMER;
}

static __attribute__((noinline)) void empty(void)
{
	__asm__ __volatile__("");
}

static __attribute__((noinline)) void repeat(void)
{
	for (volatile int call = 0; call < CALLS; call++)
		empty();
}

static UB_NOTRACE bool measure(void)
{
	struct ub_trace_config config;

	config.buffer = BUFFER;
	config.text_start = (uintptr_t)_start - 0x1000;
	config.text_size = 0x4000;
	config.link_address = 0;
	config.clock_us = clock_us;
	config.max_depth = 8;
	config.count_calls = CASE == COUNTED;
	config.buffer_size = CASE == DROPPED ? UB_TRACE_BUFFER_SIZE(1, 8, 0) : 0x100000;
#ifdef PACKS
	if (CASE == RING)
		config.buffer_size = UB_TRACE_PACKED_SIZE(2 * UB_TRACE_BLOCK_SIZE, 8, 0);
	if (ub_trace_start_packed(&config, CASE == RING ? UB_TRACE_KEEP_LATEST : UB_TRACE_KEEP_FIRST))
		return false;
#else
	if (ub_trace_start(&config) != UB_TRACE_OK)
		return false;
#endif
	if (CASE == FILTERED)
		ub_trace_set_filter(UB_TRACE_EXCEPT, (uintptr_t)empty, (uintptr_t)empty);
	if (CASE == TOO_DEEP)
		ub_trace_set_depth_limit(1);
	if (CASE == PAUSED)
		ub_trace_pause();
	if (CASE == STOPPED)
		ub_trace_stop();
	repeat();
	return true;
}

#ifdef RAM
UB_NOTRACE void reset(void)
{
	power_off(measure());
}
#else
UB_NOTRACE int main(void)
{
	return !measure();
}
#endif
