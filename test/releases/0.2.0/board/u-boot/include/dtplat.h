/* SPDX-License-Identifier: MIT */
/* Lets a driver read its struct dtd_* under if (CONFIG_IS_ENABLED(OF_PLATDATA)). */
#ifndef DTPLAT_H
#define DTPLAT_H

#include <dt-structs.h>

#if CONFIG_IS_ENABLED(OF_PLATDATA)
#define DTPLAT(type)	type dtplat
#define dtplat_of(plat)	(&(plat)->dtplat)
#else
/* This takes no room and needs no alignment. It only remembers the type. */
#define DTPLAT(type)	type *dtplat[0] __attribute__((packed))
#define dtplat_of(plat)	((__typeof__((plat)->dtplat[0]))dtplat_read_without_of_platdata())

/* Never defined, so a read that lacks its if () does not link. */
void *dtplat_read_without_of_platdata(void) __attribute__((const));

struct phandle_0_arg { unsigned int idx; int arg[0]; };
struct phandle_1_arg { unsigned int idx; int arg[1]; };
struct phandle_2_arg { unsigned int idx; int arg[2]; };

#include <generated/dt-structs-all.h>
#endif

#endif
