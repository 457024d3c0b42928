#include <dm.h>

static const struct udevice_id acme_watchdog_ids[] = {
	{ .compatible = "acme,watchdog" },
	{ }
};

U_BOOT_DRIVER(acme_watchdog) = {
	.name = "acme_watchdog",
	.id = UCLASS_WDT,
	.of_match = acme_watchdog_ids,
};

UCLASS_DRIVER(wdt) = {
	.name = "wdt",
	.id = UCLASS_WDT,
};
