#include <dm.h>

static const struct udevice_id acme_pmic_ids[] = {
	{ .compatible = "acme,pmic" },
	{ }
};

U_BOOT_DRIVER(acme_pmic) = {
	.name = "acme_pmic",
	.id = UCLASS_PMIC,
	.of_match = acme_pmic_ids,
};

UCLASS_DRIVER(pmic) = {
	.name = "pmic",
	.id = UCLASS_PMIC,
};
