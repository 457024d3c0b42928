#include <dm.h>

U_BOOT_DRIVER(root_driver) = {
	.name = "root_driver",
	.id = UCLASS_ROOT,
};

UCLASS_DRIVER(root) = {
	.name = "root",
	.id = UCLASS_ROOT,
};
