# The Python reader of other programs' curves, under Atheris. A part of `make fuzz`.
#   make fuzz-curves FUZZ_SECONDS=600

ATHERIS := $(BUILD)/fuzz/atheris

$(ATHERIS)/atheris:
	$(PYTHON) -m pip install --quiet --target $(ATHERIS) 'atheris>=2.3'

.PHONY: fuzz-curves
fuzz: fuzz-curves
fuzz-curves: | $(ATHERIS)/atheris
	@mkdir -p $(FUZZ_BUILD)/corpus/curves
	PYTHONPATH=analysis:$(ATHERIS) $(PYTHON) tests/fuzz/fuzz_curves.py \
	    -max_total_time=$(FUZZ_SECONDS) -max_len=4096 -timeout=60 -verbosity=0 -print_final_stats=1 \
	    -artifact_prefix=$(FUZZ_BUILD)/curves- -dict=tests/fuzz/curves.dict \
	    $(FUZZ_BUILD)/corpus/curves tests/analysis/curves
