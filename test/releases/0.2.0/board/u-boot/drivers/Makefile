obj-y += root.o
obj-$(CONFIG_$(PHASE_)CLK) += acme_clock.o
obj-$(CONFIG_$(PHASE_)SERIAL) += acme_uart.o
obj-$(CONFIG_$(PHASE_)I2C) += acme_i2c.o
obj-$(CONFIG_$(PHASE_)PMIC) += acme_pmic.o
obj-$(CONFIG_$(PHASE_)WDT) += acme_watchdog.o
