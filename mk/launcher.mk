# The `atrium` command: a script in bin/, and its package, compiled, in lib/.

LAUNCHER_MODULES := $(patsubst tools/%,$(BUILD)/lib/%,$(wildcard tools/atrium/*.py))

$(LAUNCHER_MODULES): $(BUILD)/lib/%: tools/%
	@mkdir -p $(@D)
	@cp $< $@

# The script names the interpreter itself: a version manager's `python3` wrapper can take longer
# to start than Atrium takes to boot.
$(ATRIUM): tools/atrium-main.py $(LAUNCHER_MODULES)
	@mkdir -p $(@D)
	python3 -m compileall -q -f $(BUILD)/lib/atrium
	python3 -c 'import sys; print(f"#!{sys.executable} -IS")' | cat - $< > $@
	chmod +x $@
