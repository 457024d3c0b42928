/* Takes CALLS samples of a made-up stack with SAMPLE_CALLERS frames. */
#include "ub_sample.h"

#ifdef RAM
#include "../test/programs/bare-metal.h"
#define BUFFER ((char *)RAM + 0x10000)
#else
static char memory[0x100000];
#define BUFFER memory
#endif

#define TEXT 0x10000

static bool measure(void)
{
	uintptr_t stack[2 * SAMPLE_CALLERS + 2];
	struct ub_sample_config config;

	config.buffer = BUFFER;
	config.buffer_size = 0x100000;
	config.text_start = TEXT;
	config.text_size = 0x10000;
	config.link_address = 0;
	config.stack_start = (uintptr_t)stack;
	config.stack_size = 2 * SAMPLE_CALLERS * sizeof(*stack);
	config.period_us = 1000;
	config.keep = UB_TRACE_KEEP_FIRST;
	for (int frame = 0; frame < SAMPLE_CALLERS; frame++) {
		stack[2 * frame] = (uintptr_t)&stack[2 * frame + 2];
		stack[2 * frame + 1] = TEXT + 0x1000 + 0x400 * (uintptr_t)frame;
	}
	if (ub_sample_start(&config) != UB_TRACE_OK)
		return false;
	for (uintptr_t sample = 0; sample < CALLS; sample++)
		ub_sample_take(TEXT + (sample & 7) * 0x100, (uintptr_t)stack, 0);
	return true;
}

#ifdef RAM
void reset(void)
{
	power_off(measure());
}
#else
int main(void)
{
	return !measure();
}
#endif
