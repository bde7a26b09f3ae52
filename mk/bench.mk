# Speed, side by side with DOSBox and FreeDOS. docs/speed.md has the method.

ROUNDS ?= 3
CORPUS ?= $(ATRIUM_CORPUS)

.PHONY: bench
bench:
	@tools/install-packages build run test bench
	@$(MAKE) system
	@PYTHONPATH=tools python3 -m bench $(ATRIUM) --rounds '$(ROUNDS)' --only '$(ONLY)' \
	    --freedos '$(FREEDOS)' --dpmi-host '$(DPMI_HOST)' --dpmi16-host '$(DPMI16_HOST)' \
	    --corpus '$(CORPUS)'
