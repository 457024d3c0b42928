# Instruments the SPL alone, less the inline functions of headers and two that run for each byte read.
ifdef CONFIG_XPL_BUILD
PLATFORM_CPPFLAGS += -finstrument-functions -finstrument-functions-exclude-file-list=include/
PLATFORM_CPPFLAGS += -finstrument-functions-exclude-function-list=sifive_spi_tx,sifive_spi_rx
endif
