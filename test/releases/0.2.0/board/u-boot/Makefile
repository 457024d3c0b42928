# The drivers that a phase builds are listed from scripts/Makefile.xpl.
