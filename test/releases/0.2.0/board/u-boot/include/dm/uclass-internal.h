#include <dm.h>

#define DM_UCLASS_INST(name) struct uclass uclass_##name
#define DM_UCLASS_REF(name) (&uclass_##name)
#define DM_UCLASS_DRIVER_REF(name) (&uclass_driver_##name)
