#include <dm.h>

#define DM_DEVICE_INST(name) struct udevice udevice_##name
#define DM_DEVICE_REF(name) (&udevice_##name)
#define DM_DRIVER_REF(name) (&driver_##name)
