/* A program that uses all of the sampler's C API. It writes the dump to stdout. */
#include <assert.h>
#include <stdio.h>

#include "ub_sample.h"

#define TEXT 0x10000

_Static_assert(UB_SAMPLE_MAX_DEPTH >= 128, "depth");

static char buffer[UB_SAMPLE_BUFFER_SIZE(256)];

int main(void)
{
	const struct ub_sample_config config = {
		.buffer = buffer,
		.buffer_size = sizeof(buffer),
		.text_start = TEXT,
		.text_size = 0x1000,
		.link_address = 0x1000,
		.stack_start = 0,
		.stack_size = 0,
		.period_us = 100,
		.keep = UB_TRACE_KEEP_FIRST,
	};
	struct ub_sample_stats stats;

	assert(ub_sample_start(&config) == UB_TRACE_OK);
	for (int i = 0; i < 4; i++)
		ub_sample_take(TEXT + (i ? 0x204 : 0x104), 0, 0);
	assert(ub_sample_get_stats(&stats) == UB_TRACE_OK);
	assert(stats.recorded == 4 && !stats.dropped);
	ub_sample_stop();
	return fwrite(stats.dump, stats.dump_size, 1, stdout) != 1;
}
