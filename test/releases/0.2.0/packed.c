/* A program that records a packed trace. It writes the dump to stdout. */
#include <assert.h>
#include <stdio.h>

#include "ub_trace.h"

#define TEXT 0x10000

_Static_assert(UB_TRACE_KEEP_FIRST == 0 && UB_TRACE_KEEP_LATEST == 1, "what to keep");

static char buffer[UB_TRACE_PACKED_SIZE(4 * UB_TRACE_BLOCK_SIZE, 4, 0)];

static UB_NOTRACE unsigned long tick(void)
{
	static unsigned long now;

	return now += 10;
}

int main(void)
{
	const struct ub_trace_config config = {
		.buffer = buffer,
		.buffer_size = sizeof(buffer),
		.text_start = TEXT,
		.text_size = 0x1000,
		.link_address = 0x1000,
		.clock_us = tick,
		.max_depth = 4,
	};
	struct ub_trace_stats stats;

	assert(ub_trace_start_packed(&config, UB_TRACE_KEEP_LATEST) == UB_TRACE_OK);
	__cyg_profile_func_enter((void *)(TEXT + 0x100), (void *)(TEXT + 0x11));
	for (int i = 0; i < 600; i++) {
		__cyg_profile_func_enter((void *)(TEXT + 0x200), (void *)(TEXT + 0x111));
		__cyg_profile_func_exit((void *)(TEXT + 0x200), (void *)(TEXT + 0x111));
	}
	__cyg_profile_func_exit((void *)(TEXT + 0x100), (void *)(TEXT + 0x11));
	assert(ub_trace_get_stats(&stats) == UB_TRACE_OK);
	return fwrite(stats.call_list, stats.call_list_size, 1, stdout) != 1;
}
