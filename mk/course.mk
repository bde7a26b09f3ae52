# The labs. docs/teaching.md explains these targets.

COURSE = PYTHONPATH=tools python3 -m course
TO ?= ../atrium-$(LAB)
RESULTS ?= $(BUILD)/results.json

.PHONY: lab grade check-labs
lab:
	@$(COURSE) handout --lab '$(LAB)' --to '$(TO)'

grade:
	@tools/install-packages build run test
	@$(COURSE) grade --lab '$(LAB)' --only '$(ONLY)' --to '$(RESULTS)'

check-labs:
	@$(COURSE) verify --lab '$(LAB)'
