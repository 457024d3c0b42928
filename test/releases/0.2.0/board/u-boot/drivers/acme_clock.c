#include <dm.h>

static const struct udevice_id acme_clock_ids[] = {
	{ .compatible = "acme,clock" },
	{ }
};

U_BOOT_DRIVER(acme_clock) = {
	.name = "acme_clock",
	.id = UCLASS_CLK,
	.of_match = acme_clock_ids,
};

UCLASS_DRIVER(clk) = {
	.name = "clk",
	.id = UCLASS_CLK,
};
