#include <i2c.h>
#include <dm.h>

static const struct udevice_id acme_i2c_ids[] = {
	{ .compatible = "acme,i2c" },
	{ }
};

U_BOOT_DRIVER(acme_i2c) = {
	.name = "acme_i2c",
	.id = UCLASS_I2C,
	.of_match = acme_i2c_ids,
	.per_child_plat_auto = sizeof(struct i2c_chip),
};

UCLASS_DRIVER(i2c) = {
	.name = "i2c",
	.id = UCLASS_I2C,
	.per_device_auto = sizeof(struct i2c_bus),
};
