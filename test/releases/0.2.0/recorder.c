/* A program that uses all of the recorder's C API. It writes a dump to stdout. */
#include <assert.h>
#include <stdio.h>

#include "ub_trace.h"

#define TEXT 0x10000
#define TEXT_SIZE 0x1000
#define OK(call) assert((call) == UB_TRACE_OK)

_Static_assert(UB_TRACE_SITE_SIZE == 16 && UB_TRACE_CALL_SIZE == 24, "sizes");
_Static_assert(UB_TRACE_MAX_DEPTH >= 65536, "depth");
_Static_assert(UB_TRACE_OK == 0 && UB_TRACE_NOT_STARTED == 1 && UB_TRACE_INVALID == 2 &&
	       UB_TRACE_TOO_SMALL == 3 && UB_TRACE_BUSY == 4, "statuses");
_Static_assert(UB_TRACE_ALL == 0 && UB_TRACE_ONLY == 1 && UB_TRACE_EXCEPT == 2, "filters");

static uint64_t early[UB_TRACE_BUFFER_SIZE(8, 4, TEXT_SIZE) / 8 + 1];
static uint64_t late[UB_TRACE_BUFFER_SIZE(16, 4, TEXT_SIZE) / 8 + 1];

static UB_NOTRACE unsigned long tick(void)
{
	static unsigned long now;

	return now += 10;
}

static void enter(uintptr_t offset)
{
	__cyg_profile_func_enter((void *)(TEXT + offset), (void *)(TEXT + 0x11));
}

static void leave(uintptr_t offset)
{
	__cyg_profile_func_exit((void *)(TEXT + offset), (void *)(TEXT + 0x11));
}

static void save(enum ub_trace_status (*list)(void *, size_t, size_t *))
{
	static uint64_t out[512];
	size_t used = 0;

	OK(list(out, sizeof(out), &used));
	assert(fwrite(out, 1, used, stdout) == used);
}

int main(void)
{
	struct ub_trace_config config = {
		.buffer = early,
		.buffer_size = sizeof(early),
		.text_start = TEXT,
		.text_size = TEXT_SIZE,
		.link_address = 0x1000,
		.clock_us = tick,
		.max_depth = 4,
		.count_calls = true,
	};
	struct ub_trace_stats stats;
	const struct ub_trace_counts *counts = &stats.counts;

	assert(ub_trace_pause() == UB_TRACE_NOT_STARTED);
	OK(ub_trace_start(&config));
	OK(ub_trace_wipe());
	OK(ub_trace_set_depth_limit(3));
	OK(ub_trace_set_filter(UB_TRACE_ALL, 0, 0));
	enter(0x100);
	config.buffer = late;
	config.buffer_size = sizeof(late);
	OK(ub_trace_hand_over(&config));
	OK(ub_trace_pause());
	OK(ub_trace_resume());
	enter(0x200);
	assert(ub_trace_depth() == 2);
	OK(ub_trace_unwind(1));
	leave(0x100);

	OK(ub_trace_get_stats(&stats));
	assert(counts->calls == 2 && counts->recorded == 2 && counts->deepest == 2);
	assert(!counts->untracked && !counts->too_deep && !counts->filtered);
	assert(!counts->dropped && !counts->reentered);
	assert(stats.sites && stats.free_size && stats.call_list && stats.call_list_size);
	assert(stats.depth_limit == 3 && !stats.paused);
	save(ub_trace_write_functions);
	save(ub_trace_write_calls);
	ub_trace_stop();
	return 0;
}
