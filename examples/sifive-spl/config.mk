# Instruments the SPL alone. The inline functions of headers would only add noise.
ifdef CONFIG_XPL_BUILD
PLATFORM_CPPFLAGS += -finstrument-functions -finstrument-functions-exclude-file-list=include/
endif
