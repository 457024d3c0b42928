#ifndef LINUX_LIBFDT_H
#define LINUX_LIBFDT_H

typedef unsigned int fdt32_t;
typedef unsigned long long fdt64_t;

#endif
