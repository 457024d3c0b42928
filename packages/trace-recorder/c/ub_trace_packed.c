/* SPDX-License-Identifier: MIT */
/*
 * The recorder with the packed form and the ring. This file includes ub_trace.c, so build it instead
 * of that one. In a packed trace, what follows the call list's header is:
 *
 *	struct packer | struct ub_blocks | the dump's header | blocks
 *
 * Code repeats itself, so most entries are of a call that the block has had before, and often the
 * very one that came next last time. docs/packed-format.md describes the records.
 */
#include "ub_blocks.h"

struct trace;
struct frame;

static UB_NOTRACE void pack_entry(struct trace *trace, struct frame *frame, uint32_t function);
static UB_NOTRACE void pack_exit(struct trace *trace, unsigned int level);
static UB_NOTRACE uint32_t packed_size(const struct trace *trace);
static UB_NOTRACE uint32_t packed_room(const struct trace *trace);
static UB_NOTRACE bool pack_on(struct trace *trace, const struct trace *old);
static UB_NOTRACE void wipe_packed(struct trace *trace);
static UB_NOTRACE void describe_packed(const struct trace *trace, struct ub_trace_stats *stats);
static UB_NOTRACE enum ub_trace_status write_packed(struct trace *trace, void *out, size_t size,
						    size_t *used);

#define IF_PACKED(trace, packed_way, plain_way) ((trace)->packed ? (packed_way) : (plain_way))
#include "ub_trace.c"

/* The top two bits of a record's first byte. The rest is a time, or for KNOWN_ENTRY, a slot. */
#define EXIT_RECORD 0x00u
#define EXPECTED_ENTRY 0x40u
#define KNOWN_ENTRY 0x80u
#define NEW_ENTRY 0xc0u
/* In place of a time that is too long for six bits, and so follows as a number */
#define LONG_TIME 63u
#define MAX_RECORD_SIZE (1 + 3 * UB_MAX_NUMBER_SIZE)

#define SLOTS 64u
#define CONTEXTS 128u
/* Odd, and far from 0: the exits after an entry lead through other contexts than entries do. */
#define CONTEXT_STEP 67u
/* The most open calls that a block lists. They take at most 640 bytes. */
#define MAX_LISTED 128u

struct packer {
	/* The calls that this block has had. A function is its offset plus 1, so that 0 is none. */
	struct {
		uint32_t function;
		uint32_t caller;
	} slots[SLOTS];
	/* The slot of the entry that last came in each context */
	unsigned char expected[CONTEXTS];
	uint32_t context;
	uint32_t time;
	/* The recorded calls that are open, and how many of the innermost a reader of this block knows */
	uint32_t open;
	uint32_t known;
	/* The fewest that have been open since the block began */
	uint32_t kept;
};

#define PACKER_SIZE (UB_TRACE_PACKED_SIZE(0, 0, 0) - UB_TRACE_BUFFER_SIZE(0, 0, 0))
#define BEFORE_DUMP (sizeof(struct packer) + sizeof(struct ub_blocks))
typedef char packer_size_check[BEFORE_DUMP + UB_DUMP_HEADER_SIZE <= PACKER_SIZE ? 1 : -1];

static inline UB_NOTRACE struct packer *packer_of(const struct trace *trace)
{
	return (void *)trace->list->records;
}

static inline UB_NOTRACE struct ub_blocks *blocks_of(const struct trace *trace)
{
	return (void *)(packer_of(trace) + 1);
}

/* Recording */

/* The innermost recorded call below `frame`, of which there must be one. */
static UB_NOTRACE const struct frame *recorded_below(const struct frame *frame)
{
	while (!(--frame)->entry)
		;
	return frame;
}

/* Starts a block with all that a reader needs to begin there. The calls below `top` are open. */
static UB_NOTRACE bool begin_packed_block(struct trace *trace, const struct frame *top,
					  uint32_t time)
{
	struct packer *packer = packer_of(trace);
	struct ub_blocks *blocks = blocks_of(trace);
	const uint32_t listed = packer->open < MAX_LISTED ? packer->open : MAX_LISTED;
	/* The flag outlasts a hand-over, until recording has really gone on. */
	const bool follows_drop = blocks->flags & UB_BLOCKS_FULL;
	uint32_t size = 4 * UB_MAX_NUMBER_SIZE + MAX_RECORD_SIZE, last = 0;

	/* Six for each is more than enough, and needs no multiplying. */
	size += (uint32_t)SIZE_OF(listed, uint16_t[3]);
	if (!ub_begin_block(blocks, size)) {
		halt(trace, FULL);
		return false;
	}
	for (uint32_t slot = 0; slot < SLOTS; slot++)
		*(volatile uint32_t *)&packer->slots[slot].function = 0;
	clear(packer->expected, sizeof(packer->expected));
	ub_put_number(blocks, time);
	ub_put_number(blocks, packer->open);
	ub_put_number(blocks, packer->kept << 1 | follows_drop);
	ub_put_number(blocks, listed);
	for (uint32_t i = 0; i < listed; i++) {
		top = recorded_below(top);
		ub_put_number(blocks, ub_step(last, top->entry - 1));
		last = top->entry - 1;
	}
	packer->context = 0;
	packer->time = time;
	packer->known = listed;
	packer->kept = packer->open;
	ub_commit(blocks);
	blocks->flags &= UB_BLOCKS_RING;
	ub_seal(blocks);
	return true;
}

/* Makes room for a record, and gives the time since the last. Fails if the buffer is full. */
static inline UB_NOTRACE bool begin_record(struct trace *trace, const struct frame *top,
					   uint32_t *elapsed)
{
	struct packer *packer = packer_of(trace);
	const uint32_t time = now(trace);

	if (!ub_has_room(blocks_of(trace), MAX_RECORD_SIZE) &&
	    (trace->halted & FULL || !begin_packed_block(trace, top, time)))
		return false;
	*elapsed = (time - packer->time) & TIME_MASK;
	packer->time = time;
	return true;
}

static UB_NOTRACE void put_kind(struct ub_blocks *blocks, uint32_t kind, uint32_t elapsed)
{
	ub_put_byte(blocks, kind | (elapsed < LONG_TIME ? elapsed : LONG_TIME));
	if (elapsed >= LONG_TIME)
		ub_put_number(blocks, elapsed - LONG_TIME);
}

static inline UB_NOTRACE uint32_t slot_of(uint32_t function, uint32_t caller)
{
	const uint32_t sum = (function >> 2) + (caller >> 1);

	return (sum ^ sum >> 6) & (SLOTS - 1);
}

static UB_NOTRACE void pack_entry(struct trace *trace, struct frame *frame, uint32_t function)
{
	struct packer *packer = packer_of(trace);
	struct ub_blocks *blocks = blocks_of(trace);
	uint32_t caller, slot, elapsed;

	if (!begin_record(trace, frame, &elapsed)) {
		ub_set_dropped(blocks, ++trace->counts.dropped);
		return;
	}
	caller = caller_offset(trace, frame);
	slot = slot_of(function, caller);
	if (packer->slots[slot].function != function + 1 || packer->slots[slot].caller != caller) {
		const uint32_t parent = packer->known ? recorded_below(frame)->entry - 1 : 0;

		put_kind(blocks, NEW_ENTRY, elapsed);
		ub_put_number(blocks, ub_step(parent, caller));
		ub_put_number(blocks, ub_step(parent, function));
		packer->slots[slot].function = function + 1;
		packer->slots[slot].caller = caller;
	} else if (packer->expected[packer->context] == slot) {
		put_kind(blocks, EXPECTED_ENTRY, elapsed);
	} else {
		ub_put_byte(blocks, KNOWN_ENTRY | slot);
		ub_put_number(blocks, elapsed);
	}
	ub_commit(blocks);
	packer->expected[packer->context] = (unsigned char)slot;
	packer->context = slot;
	packer->open++;
	packer->known++;
	frame->entry = function + 1;
	trace->counts.recorded++;
}

/* An exit that does not fit is not lost: the next block, if there is one, lists fewer open calls. */
static UB_NOTRACE void pack_exit(struct trace *trace, unsigned int level)
{
	struct packer *packer = packer_of(trace);
	uint32_t elapsed;

	if (begin_record(trace, ITEM(trace->frames, level), &elapsed)) {
		put_kind(blocks_of(trace), EXIT_RECORD, elapsed);
		ub_commit(blocks_of(trace));
	}
	packer->context = (packer->context + CONTEXT_STEP) & (CONTEXTS - 1);
	packer->known -= packer->known != 0;
	if (--packer->open < packer->kept)
		packer->kept = packer->open;
}

/* Starting and moving */

static UB_NOTRACE void wipe_packed(struct trace *trace)
{
	packer_of(trace)->open = packer_of(trace)->kept = 0;
	ub_empty(blocks_of(trace));
}

/* Takes on what a config has decided. */
static UB_NOTRACE void place_blocks(struct trace *trace)
{
	uint64_t text_base;

	copy(&text_base, trace->list->header.text_base, sizeof(text_base));
	ub_set_text_base(blocks_of(trace), text_base);
	ub_set_room(blocks_of(trace), trace->list_size - PACKER_SIZE);
}

UB_NOTRACE enum ub_trace_status ub_trace_start_packed(const struct ub_trace_config *config,
						      enum ub_trace_keep keep)
{
	const bool ring = keep == UB_TRACE_KEEP_LATEST;
	enum ub_trace_status status = check_config(config, PACKER_SIZE + ub_least_room(ring));
	struct trace *trace;

	if (!ring && keep != UB_TRACE_KEEP_FIRST)
		return UB_TRACE_INVALID;
	if (status != UB_TRACE_OK)
		return status;
	trace = prepare(config);
	trace->packed = true;
	blocks_of(trace)->content = UB_BLOCKS_CALLS;
	blocks_of(trace)->flags = ring ? UB_BLOCKS_RING : 0;
	place_blocks(trace);
	wipe_packed(trace);
	return publish(trace);
}

/* The bytes in use after the call list's header. */
static UB_NOTRACE uint32_t packed_size(const struct trace *trace)
{
	return (uint32_t)BEFORE_DUMP + blocks_of(trace)->size;
}

/* The bytes that another buffer must have there, which includes the rest of the present block. */
static UB_NOTRACE uint32_t packed_room(const struct trace *trace)
{
	const struct ub_blocks *blocks = blocks_of(trace);
	const uint32_t end = blocks->end > blocks->size ? blocks->end : blocks->size;
	const uint32_t least = ub_least_room(blocks->flags & UB_BLOCKS_RING);

	return (uint32_t)PACKER_SIZE +
	       (end - UB_DUMP_HEADER_SIZE > least ? end - UB_DUMP_HEADER_SIZE : least);
}

/* Goes on in a copy of the old buffer. Returns whether there is room to. */
static UB_NOTRACE bool pack_on(struct trace *trace, const struct trace *old)
{
	struct ub_blocks *blocks = blocks_of(trace);

	/* An image of memory that has both buffers must not be read from the old one. */
	ub_store(blocks_of(old), 0, 0);
	place_blocks(trace);
	ub_seal(blocks);
	return blocks->start + UB_TRACE_BLOCK_SIZE + UB_LEAST_BLOCK_SIZE <= blocks->limit;
}

/* Reading */

static UB_NOTRACE void describe_packed(const struct trace *trace, struct ub_trace_stats *stats)
{
	const struct ub_blocks *blocks = blocks_of(trace);

	stats->free_size = trace->halted & FULL ? 0 : blocks->limit - blocks->size;
	stats->call_list = blocks->dump;
	stats->call_list_size = blocks->size;
}

/* A block must not change while it is copied, so the calls of an interrupt are left out. */
static UB_NOTRACE enum ub_trace_status write_packed(struct trace *trace, void *out, size_t size,
						    size_t *used)
{
	const struct ub_blocks *blocks = blocks_of(trace);
	const bool acquired = acquire(trace) == UB_TRACE_OK;
	char *next = begin_list((const void *)blocks->dump, blocks->size, out, size, used);
	const enum ub_trace_status status = next ? UB_TRACE_OK : UB_TRACE_TOO_SMALL;

	if (next)
		copy(next, (const char *)blocks->dump + UB_DUMP_HEADER_SIZE,
		     blocks->size - UB_DUMP_HEADER_SIZE);
	return acquired ? release(trace, status) : status;
}
