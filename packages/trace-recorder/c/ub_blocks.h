/* SPDX-License-Identifier: MIT */
/*
 * The container that packed traces and samples share: a header, then blocks that can each be checked
 * and read alone. docs/packed-format.md describes it. This file is no part of the API.
 *
 * A record is put byte by byte, and becomes part of its block with the one store that commits it.
 */
#ifndef UB_BLOCKS_H
#define UB_BLOCKS_H

#include "ub_trace.h"

#define UB_BLOCKS_VERSION 1u
#define UB_BLOCKS_CALLS 'c'
#define UB_BLOCKS_SAMPLES 's'
#define UB_BLOCKS_RING 1u
#define UB_BLOCKS_FULL 2u

#define UB_DUMP_HEADER_SIZE 32u
#define UB_BLOCK_HEADER_SIZE 12u
#define UB_CRC_START 0xffffu
#define UB_MAX_NUMBER_SIZE 5u
/* With less room than this, no block is begun. */
#define UB_LEAST_BLOCK_SIZE 64u

/* It holds no pointer, so a copy of it works. Places are counted from the start of `dump`. */
struct ub_blocks {
	/* The end of the memory */
	uint32_t limit;
	/* The end of what has been committed, which in a ring that has turned is its last block's */
	uint32_t size;
	/* The present block: its start, the place of its next byte, and its end */
	uint32_t start;
	uint32_t at;
	uint32_t end;
	uint32_t crc;
	uint32_t begun;
	uint32_t held;
	uint32_t text_base[2];
	unsigned char content;
	unsigned char flags;
	uint32_t dump[];
};

/* CRC-16/CCITT, with no table. */
static inline UB_NOTRACE void ub_put_byte(struct ub_blocks *blocks, uint32_t byte)
{
	uint32_t mixed = ((blocks->crc >> 8) ^ byte) & 0xff;

	mixed ^= mixed >> 4;
	blocks->crc = (blocks->crc << 8) ^ (mixed << 12) ^ (mixed << 5) ^ mixed;
	((unsigned char *)blocks->dump)[blocks->at++] = (unsigned char)byte;
}

static UB_NOTRACE void ub_put_word(struct ub_blocks *blocks, uint32_t word)
{
	for (unsigned int shift = 0; shift < 32; shift += 8)
		ub_put_byte(blocks, word >> shift);
}

/* Seven bits to a byte, lowest first. The top bit says that more follow. */
static UB_NOTRACE void ub_put_number(struct ub_blocks *blocks, uint32_t number)
{
	for (; number > 0x7f; number >>= 7)
		ub_put_byte(blocks, number | 0x80);
	ub_put_byte(blocks, number);
}

/* Makes a small number of a small step either way: 0, -1, 1, -2 become 0, 1, 2, 3. */
static inline UB_NOTRACE uint32_t ub_step(uint32_t from, uint32_t to)
{
	return ((to - from) << 1) ^ (0u - ((to - from) >> 31));
}

/* Stores a little-endian word at once, so that a debugger never sees half of it. */
static inline UB_NOTRACE void ub_store(struct ub_blocks *blocks, uint32_t at, uint32_t word)
{
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
	word = word << 24 | (word & 0xff00) << 8 | (word >> 8 & 0xff00) | word >> 24;
#endif
	UB_BARRIER();
	((volatile uint32_t *)blocks->dump)[at / 4] = word;
}

/* Writes the header again. Between records only. */
static UB_NOTRACE void ub_seal(struct ub_blocks *blocks)
{
	const uint32_t at = blocks->at, crc = blocks->crc;

	blocks->at = 0;
	blocks->crc = UB_CRC_START;
	ub_put_word(blocks, 'U' | 'B' << 8 | (uint32_t)'P' << 16 | (uint32_t)'K' << 24);
	ub_put_word(blocks, UB_BLOCKS_VERSION | (uint32_t)blocks->content << 8 |
				    (uint32_t)blocks->flags << 16);
	ub_put_word(blocks, blocks->text_base[0]);
	ub_put_word(blocks, blocks->text_base[1]);
	ub_put_word(blocks, blocks->begun);
	ub_put_word(blocks, blocks->held);
	ub_put_word(blocks, blocks->crc & 0xffff);
	blocks->at = at;
	blocks->crc = crc;
}

/* This changes too often to be under the header's check. */
static inline UB_NOTRACE void ub_set_dropped(struct ub_blocks *blocks, unsigned long dropped)
{
	ub_store(blocks, UB_DUMP_HEADER_SIZE - 4, (uint32_t)dropped);
}

static UB_NOTRACE void ub_empty(struct ub_blocks *blocks)
{
	blocks->size = blocks->at = blocks->end = UB_DUMP_HEADER_SIZE;
	blocks->start = UB_DUMP_HEADER_SIZE - UB_TRACE_BLOCK_SIZE;
	blocks->crc = blocks->begun = blocks->held = 0;
	blocks->flags &= UB_BLOCKS_RING;
	ub_set_dropped(blocks, 0);
	ub_seal(blocks);
}

static inline UB_NOTRACE void ub_set_text_base(struct ub_blocks *blocks, uint64_t address)
{
	blocks->text_base[0] = (uint32_t)address;
	blocks->text_base[1] = (uint32_t)(address >> 32);
}

/* `room` is the bytes after the header. What is past 2 GiB is not used. */
static inline UB_NOTRACE void ub_set_room(struct ub_blocks *blocks, size_t room)
{
	blocks->limit = UB_DUMP_HEADER_SIZE + (room < 0x80000000u ? (uint32_t)room : 0x80000000u);
}

static inline UB_NOTRACE uint32_t ub_least_room(bool ring)
{
	return ring ? 2 * UB_TRACE_BLOCK_SIZE : UB_LEAST_BLOCK_SIZE;
}

static inline UB_NOTRACE bool ub_has_room(const struct ub_blocks *blocks, uint32_t size)
{
	return blocks->end - blocks->at >= size;
}

/* Zeroes the rest of the block, so that a dump shows nothing of what the memory held before. */
static UB_NOTRACE void ub_end_block(struct ub_blocks *blocks, uint32_t end)
{
	while (blocks->at < end)
		((volatile unsigned char *)blocks->dump)[blocks->at++] = 0;
	if (blocks->size < end)
		blocks->size = end;
}

/* Begins a block with room for `size` bytes. If there is none, the dump is full. */
static UB_NOTRACE bool ub_begin_block(struct ub_blocks *blocks, uint32_t size)
{
	uint32_t start = blocks->start + UB_TRACE_BLOCK_SIZE;
	const uint32_t last_end = start;

	if (blocks->flags & UB_BLOCKS_RING && start + UB_TRACE_BLOCK_SIZE > blocks->limit)
		start = UB_DUMP_HEADER_SIZE;
	if (start + UB_BLOCK_HEADER_SIZE + size > blocks->limit) {
		blocks->end = blocks->at;
		blocks->flags |= UB_BLOCKS_FULL;
		ub_seal(blocks);
		return false;
	}
	ub_end_block(blocks, last_end);
	blocks->start = blocks->at = start;
	blocks->end = start + UB_TRACE_BLOCK_SIZE;
	if (blocks->end > blocks->limit)
		blocks->end = blocks->limit;
	blocks->crc = UB_CRC_START;
	ub_put_word(blocks, 'U' | 'B' << 8 | (uint32_t)blocks->content << 16 |
				    UB_BLOCKS_VERSION << 24);
	ub_put_word(blocks, blocks->begun++);
	blocks->at += 4;
	blocks->held += start == blocks->size;
	return true;
}

static inline UB_NOTRACE void ub_commit(struct ub_blocks *blocks)
{
	const uint32_t length = blocks->at - blocks->start - UB_BLOCK_HEADER_SIZE;

	ub_store(blocks, blocks->start + UB_BLOCK_HEADER_SIZE - 4, length | blocks->crc << 16);
	if (blocks->size < blocks->at)
		blocks->size = blocks->at;
}

#endif
