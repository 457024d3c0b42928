#ifndef DT_STRUCTS_H
#define DT_STRUCTS_H

#include <linux/kconfig.h>

#if CONFIG_IS_ENABLED(OF_PLATDATA)
struct phandle_0_arg {
	unsigned int idx;
	int arg[0];
};

struct phandle_1_arg {
	unsigned int idx;
	int arg[1];
};

struct phandle_2_arg {
	unsigned int idx;
	int arg[2];
};

#include <dt-structs-gen.h>
#include <dt-decl.h>
#endif

#endif
