/*
 * Gives the sampler stacks of random words and frame pointers near them, then a chain that is too
 * deep, and writes the dump. The stack lies between pages that cannot be read, and the buffer is
 * allocated at its exact size. The arguments are the bytes for samples, and 1 for a ring.
 */
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "ub_sample.h"

#define TEXT 0x10000
#define TEXT_SIZE 0x1000
#define WILD_SAMPLES 20000

static uintptr_t *stack;
static size_t words;

static uintptr_t wild_word(void)
{
	const uintptr_t near = (uintptr_t)(stack + (size_t)rand() % (words + 16)) - 8 * sizeof(*stack);
	const uintptr_t kinds[] = { 0, (uintptr_t)-8, near + 1, near, near, near, near,
				    TEXT + (uintptr_t)rand() % (2 * TEXT_SIZE) };

	return kinds[rand() % 8];
}

static void check_refusals(const struct ub_sample_config *good)
{
	struct ub_sample_config bad[7];
	struct ub_sample_stats stats;

	for (int i = 0; i < 7; i++)
		bad[i] = *good;
	bad[0].buffer = NULL;
	bad[1].text_size = 0;
	bad[2].period_us = 0;
	bad[3].keep = (enum ub_trace_keep)2;
	bad[4].stack_size = (size_t)-1;
	bad[5].text_size = 0x40000001;
	bad[6].buffer_size = UB_SAMPLE_BUFFER_SIZE(63);
	for (int i = 0; i < 7; i++)
		assert(ub_sample_start(&bad[i]) == (i < 6 ? UB_TRACE_INVALID : UB_TRACE_TOO_SMALL));
	assert(ub_sample_start(NULL) == UB_TRACE_INVALID);
	ub_sample_take(TEXT, 0, 0);
	assert(ub_sample_get_stats(&stats) == UB_TRACE_NOT_STARTED);
}

int main(int argc, char **argv)
{
	const size_t page = (size_t)getpagesize(), size = UB_SAMPLE_BUFFER_SIZE(atoi(argv[1]));
	char *pages = mmap(NULL, 3 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	const struct ub_sample_config config = {
		.buffer = (char *)malloc(size + 1) + 1,
		.buffer_size = size,
		.text_start = TEXT,
		.text_size = TEXT_SIZE,
		.stack_start = (uintptr_t)pages + page,
		.stack_size = page,
		.period_us = 1,
		.keep = (enum ub_trace_keep)atoi(argv[argc - 1]),
	};
	struct ub_sample_stats stats;

	stack = (uintptr_t *)config.stack_start;
	words = page / sizeof(*stack);
	mprotect(stack, page, PROT_READ | PROT_WRITE);
	check_refusals(&config);
	assert(ub_sample_start(&config) == UB_TRACE_OK);
	for (int sample = 1; sample < WILD_SAMPLES; sample++) {
		stack[(size_t)rand() % words] = wild_word();
		ub_sample_take(wild_word(), wild_word(), wild_word());
	}
	for (size_t at = 0; at < words; at += 2) {
		stack[at] = (uintptr_t)&stack[at + 2 + UB_SAMPLE_FRAME_BIAS];
		stack[at + 1] = TEXT + 0x104;
	}
	ub_sample_take(TEXT, (uintptr_t)&stack[UB_SAMPLE_FRAME_BIAS], 0);
	ub_sample_get_stats(&stats);
	ub_sample_stop();
	ub_sample_take(TEXT, 0, 0);
	assert(stats.recorded + stats.dropped == WILD_SAMPLES);
	fwrite(stats.dump, 1, stats.dump_size, stdout);
	return 0;
}
