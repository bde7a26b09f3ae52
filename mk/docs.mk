# The one page of the manual that is generated. A test fails when it is out of date.

.PHONY: docs
docs:
	python3 tools/list-calls.py >docs/calls.md
