/* U-Boot takes its options from .config. Here of-platdata is on, unless -DWITH_DEVICETREE is given. */
#ifndef LINUX_KCONFIG_H
#define LINUX_KCONFIG_H

#ifdef WITH_DEVICETREE
#define ENABLED_OF_PLATDATA 0
#else
#define ENABLED_OF_PLATDATA 1
#endif

#define CONFIG_IS_ENABLED(option) ENABLED_##option

#endif
