/* SPDX-License-Identifier: MIT */
/*
 * The sampler. ub_sample.h describes its use, and docs/packed-format.md its records. A buffer holds:
 *
 *	struct sampler | struct ub_blocks | the dump's header | blocks
 */
#include "ub_sample.h"
#include "ub_blocks.h"

/* The one variable outside the buffer. It can be replaced as UB_TRACE_STATE can. */
#ifndef UB_SAMPLE_STATE
static void *sampler_state __attribute__((section(".data")));
#define UB_SAMPLE_STATE sampler_state
#endif

/*
 * A frame record is the caller's frame pointer and then the return address. This is how many words
 * below the frame pointer it starts. GCC's Thumb code makes no such record: give no frame pointer.
 */
#ifndef UB_SAMPLE_FRAME_BIAS
#if defined(__riscv) || defined(__loongarch__)
#define UB_SAMPLE_FRAME_BIAS 2
#elif defined(__arm__) && !defined(__thumb__) && !defined(__clang__)
#define UB_SAMPLE_FRAME_BIAS 1
#else
#define UB_SAMPLE_FRAME_BIAS 0
#endif
#endif

#define MAX_SAMPLED_TEXT 0x40000000u
#define MAX_PERIOD_US 1000000000u

/* What follows a sample's program counter: callers, the link, or the link and what it had called. */
#define NO_LINK 0u
#define LINK 1u
#define LINK_AND_CALLEE 2u

/* The numbers of a sample that are not steps from one address to the next. */
#define END_OF_STACK 0u
#define END_OF_DEEPER_STACK 1u
#define OUTSIDE_TEXT 2u
#define FIRST_STEP 3u

struct sampler {
	uintptr_t text_start;
	uintptr_t stack_start;
	size_t stack_size;
	unsigned long recorded;
	unsigned long dropped;
	uint32_t text_size;
	uint32_t period_us;
	/* The address that was put last */
	uint32_t last;
};

struct sample {
	uintptr_t program_counter;
	uintptr_t frame_pointer;
	uintptr_t link;
	/* How many periods it stands for */
	uint32_t periods;
};

#define SAMPLER_SIZE (sizeof(struct sampler) + sizeof(struct ub_blocks) + UB_DUMP_HEADER_SIZE)
typedef char sampler_size_check[sizeof(void *) + SAMPLER_SIZE <= UB_SAMPLE_BUFFER_SIZE(0) ? 1 : -1];

static inline UB_NOTRACE struct ub_blocks *sample_blocks(struct sampler *sampler)
{
	return (void *)(sampler + 1);
}

static inline UB_NOTRACE bool is_in_text(const struct sampler *sampler, uintptr_t address)
{
	return address - sampler->text_start < sampler->text_size;
}

/* A call that never returns can be a function's last instruction: step back into it. */
static inline UB_NOTRACE uintptr_t place_of_call(uintptr_t return_address)
{
	return UB_CODE_ADDRESS(return_address) - 1;
}

#ifdef __arm__
/*
 * Here a function returns by popping the program counter, which leaves the link register pointing into
 * code that has finished. So a sample also has the target of the BL before the link, and the reader
 * believes the link only if that is the sampled function. Returns 0 after any other instruction.
 */
static UB_NOTRACE uintptr_t callee_of(const struct sampler *sampler, uintptr_t link)
{
	const uintptr_t next = UB_CODE_ADDRESS(link);
	const volatile unsigned char *code = (const unsigned char *)(next - 4);
	uint32_t low, high, distance;

	if (!is_in_text(sampler, next - 4))
		return 0;
	low = code[0] | (uint32_t)code[1] << 8;
	high = code[2] | (uint32_t)code[3] << 8;
	if (link == next) {
		distance = ((high & 0xff) << 16 | low) << 2;
		return (high & 0xf00) == 0xb00 ? next + 4 + (distance ^ 0x2000000) - 0x2000000 : 0;
	}
	if ((low & 0xf800) != 0xf000 || (high & 0xd000) != 0xd000)
		return 0;
	distance = (high & 0x2000) << 10 | (high & 0x800) << 11 | (low & 0x3ff) << 12 |
		   (high & 0x7ff) << 1;
	return low & 0x400 ? next + distance - 0x1000000 : next + (distance ^ 0xc00000);
}

#define CALLEE_OF(sampler, link) callee_of(sampler, link)
#define LINK_GOES_STALE true
#else
#define CALLEE_OF(sampler, link) 0
#define LINK_GOES_STALE false
#endif

/* The frame record of a frame pointer, if all of it is in the stack and it starts above `floor`. */
static UB_NOTRACE const uintptr_t *frame_record(const struct sampler *sampler, uintptr_t pointer,
						uintptr_t floor)
{
	const uintptr_t record = pointer - UB_SAMPLE_FRAME_BIAS * sizeof(uintptr_t);
	const uintptr_t place = record - sampler->stack_start;

	if (!pointer || record <= floor || record % sizeof(uintptr_t))
		return NULL;
	if (place >= sampler->stack_size || sampler->stack_size - place < 2 * sizeof(uintptr_t))
		return NULL;
	return (const uintptr_t *)record;
}

/* Fails unless there is room for the address and for the end of the sample. */
static UB_NOTRACE bool put_address(struct sampler *sampler, uintptr_t address)
{
	struct ub_blocks *blocks = sample_blocks(sampler);
	const uint32_t offset = (uint32_t)(address - sampler->text_start);

	if (!ub_has_room(blocks, UB_MAX_NUMBER_SIZE + 1))
		return false;
	if (is_in_text(sampler, address)) {
		ub_put_number(blocks, FIRST_STEP + ub_step(sampler->last, offset));
		sampler->last = offset;
	} else {
		ub_put_number(blocks, OUTSIDE_TEXT);
	}
	return true;
}

/* The stack has the red zones of other functions in it, which a wild frame pointer may point at. */
__attribute__((no_sanitize_address)) static UB_NOTRACE bool put_sample(struct sampler *sampler,
								       const struct sample *sample)
{
	struct ub_blocks *blocks = sample_blocks(sampler);
	const uintptr_t *record = frame_record(sampler, sample->frame_pointer, 0);
	/* GCC's leaves save the frame pointer alone, where the return address would be. */
	const bool is_leaf = UB_SAMPLE_FRAME_BIAS && record &&
			     record[1] - sampler->stack_start <= sampler->stack_size &&
			     !is_in_text(sampler, record[1]);
	unsigned int link = NO_LINK;
	uintptr_t callee = 0;

	if (record && record[1] != sample->link && is_in_text(sampler, place_of_call(sample->link)))
		link = LINK;
	if (link && LINK_GOES_STALE && !is_leaf) {
		callee = CALLEE_OF(sampler, sample->link);
		link = callee ? LINK_AND_CALLEE : NO_LINK;
	}
	if (!ub_has_room(blocks, UB_MAX_NUMBER_SIZE))
		return false;
	ub_put_number(blocks, sample->periods << 2 | link);
	if (!put_address(sampler, UB_CODE_ADDRESS(sample->program_counter)))
		return false;
	if (link && !put_address(sampler, place_of_call(sample->link)))
		return false;
	if (callee && !put_address(sampler, callee))
		return false;
	if (is_leaf)
		record = frame_record(sampler, record[1], (uintptr_t)record);
	for (unsigned int depth = link ? 2 : 1; record && depth < UB_SAMPLE_MAX_DEPTH; depth++) {
		const uintptr_t caller = place_of_call(record[1]);

		if (is_in_text(sampler, caller) && !put_address(sampler, caller))
			return false;
		record = frame_record(sampler, record[0], (uintptr_t)record);
	}
	ub_put_number(blocks, record ? END_OF_DEEPER_STACK : END_OF_STACK);
	return true;
}

/* Puts and commits a whole sample, or leaves the block as it was. */
static UB_NOTRACE bool try_sample(struct sampler *sampler, const struct sample *sample)
{
	struct ub_blocks *blocks = sample_blocks(sampler);
	const uint32_t at = blocks->at, crc = blocks->crc;

	if (put_sample(sampler, sample)) {
		ub_commit(blocks);
		return true;
	}
	blocks->at = at;
	blocks->crc = crc;
	return false;
}

/* No sample need be at a function's start, so a block says where one is: a map must agree. */
static UB_NOTRACE bool begin_sample_block(struct sampler *sampler)
{
	struct ub_blocks *blocks = sample_blocks(sampler);
	const uintptr_t landmark = UB_CODE_ADDRESS(ub_sample_start);
	const uint32_t offset = (uint32_t)(landmark - sampler->text_start);

	if (blocks->flags & UB_BLOCKS_FULL || !ub_begin_block(blocks, 2 * UB_MAX_NUMBER_SIZE))
		return false;
	ub_put_number(blocks, sampler->period_us);
	ub_put_number(blocks, is_in_text(sampler, landmark) ? offset + 1 : 0);
	sampler->last = 0;
	ub_commit(blocks);
	ub_seal(blocks);
	return true;
}

static UB_NOTRACE void take_sample(const struct sample *sample)
{
	struct sampler *sampler = UB_SAMPLE_STATE;

	if (!sampler)
		return;
	/* A whole block holds any sample, so this turns twice only at the end of the buffer. */
	while (!try_sample(sampler, sample)) {
		if (!begin_sample_block(sampler)) {
			ub_set_dropped(sample_blocks(sampler), ++sampler->dropped);
			return;
		}
	}
	sampler->recorded++;
}

UB_NOTRACE void ub_sample_take(uintptr_t program_counter, uintptr_t frame_pointer, uintptr_t link)
{
	const struct sample sample = { program_counter, frame_pointer, link, 1 };

	take_sample(&sample);
}

static UB_NOTRACE enum ub_trace_status check_sample_config(const struct ub_sample_config *config)
{
	if (!config || !config->buffer || (unsigned int)config->keep > UB_TRACE_KEEP_LATEST)
		return UB_TRACE_INVALID;
	if (!config->text_size || config->text_size > MAX_SAMPLED_TEXT)
		return UB_TRACE_INVALID;
	if (!config->period_us || config->period_us > MAX_PERIOD_US)
		return UB_TRACE_INVALID;
	if (config->stack_size && config->stack_size - 1 > ~config->stack_start)
		return UB_TRACE_INVALID;
	if (config->buffer_size <
	    UB_SAMPLE_BUFFER_SIZE(ub_least_room(config->keep == UB_TRACE_KEEP_LATEST)))
		return UB_TRACE_TOO_SMALL;
	return UB_TRACE_OK;
}

UB_NOTRACE enum ub_trace_status ub_sample_start(const struct ub_sample_config *config)
{
	const enum ub_trace_status status = check_sample_config(config);
	struct sampler *sampler;
	struct ub_blocks *blocks;

	if (status != UB_TRACE_OK)
		return status;
	ub_sample_stop();
	sampler = (void *)((char *)config->buffer +
			   (-(uintptr_t)config->buffer & (sizeof(void *) - 1)));
	sampler->text_start = UB_CODE_ADDRESS(config->text_start);
	sampler->text_size = (uint32_t)config->text_size;
	sampler->stack_start = config->stack_start;
	sampler->stack_size = config->stack_size;
	sampler->period_us = config->period_us;
	sampler->recorded = sampler->dropped = 0;
	blocks = sample_blocks(sampler);
	blocks->content = UB_BLOCKS_SAMPLES;
	blocks->flags = config->keep == UB_TRACE_KEEP_LATEST ? UB_BLOCKS_RING : 0;
	ub_set_text_base(blocks, UB_CODE_ADDRESS(config->link_address ? config->link_address :
									config->text_start));
	ub_set_room(blocks, config->buffer_size - UB_SAMPLE_BUFFER_SIZE(0));
	ub_empty(blocks);
	UB_BARRIER();
	UB_SAMPLE_STATE = sampler;
	/* ROM ignores a store, so read the pointer back. */
	UB_BARRIER();
	return UB_SAMPLE_STATE == sampler ? UB_TRACE_OK : UB_TRACE_NOT_STARTED;
}

UB_NOTRACE enum ub_trace_status ub_sample_get_stats(struct ub_sample_stats *stats)
{
	struct sampler *sampler = UB_SAMPLE_STATE;

	if (!sampler)
		return UB_TRACE_NOT_STARTED;
	stats->recorded = sampler->recorded;
	stats->dropped = sampler->dropped;
	stats->dump = sample_blocks(sampler)->dump;
	stats->dump_size = sample_blocks(sampler)->size;
	return UB_TRACE_OK;
}

UB_NOTRACE void ub_sample_stop(void)
{
	UB_SAMPLE_STATE = NULL;
	UB_BARRIER();
}
