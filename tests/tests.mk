# Tests and checks. docs/architecture.md describes the targets.

REFERENCE ?= ../shared/reference
SANITIZE = -O1 -g1 -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all \
	-fno-omit-frame-pointer

# These train many models, or replay old releases. With the sanitizers they would take CI
# past its 20 minutes, so they run without.
LONG_TESTS = $(addprefix tests/,cli/test_month.c cli/test_old_charts.c cli/test_records.c \
	cli/test_usage.c compatibility/test_contract.c compatibility/test_release.c shop/test_months.c \
	compatibility/test_release_1_1.c train/test_logs.c train/test_retraining.c \
	shop/test_folder.c cli/test_faults.c plan/test_cautions.c train/test_handbook.c train/test_top_speeds.c \
	infer/test_batch.c train/test_auto.c train/test_charts.c train/test_kinds.c train/test_safe_speed.c train/test_uncut.c)

# CI runs these with the sanitizers alone.
SHORT_TESTS = $(filter-out $(LONG_TESTS),$(wildcard tests/*/test_*.c))

TEST_PROGRAMS = $(patsubst %.c,$(BUILD)/%,$(filter-out tests/targets/% $(LEFT_OUT),$(wildcard tests/*/test_*.c)))
TEST_SUPPORT = $(call objects,$(wildcard tests/support/*.c tests/support/*/*.c))
# Tests run side by side, so a thread that waits must not spin on a core.
TEST_ENVIRONMENT = OMP_WAIT_POLICY=passive OPENBLAS_NUM_THREADS=1 \
	JETFEED=$(abspath $(BUILD)/jetfeed) JETFEED_SOURCE=$(CURDIR) \
	JETFEED_REFERENCE=$(abspath $(REFERENCE))
C_FILES := $(shell find $(CORE_FOLDERS) cli infer tests web/port -name '*.[ch]' | sort)

.PHONY: test test-sanitized lint format coverage fuzz bench deps-lint deps-targets test-targets \
	test-releases bench-serve

# Optimising a test takes longer than it saves.
TEST_OBJECTS = $(call objects,$(wildcard tests/*/test_*.c))
$(TEST_OBJECTS): override CFLAGS += -O0

$(BUILD)/tests/%: $(BUILD)/tests/%.o $(TEST_SUPPORT) $(BUILD)/libcore.a
	$(call say,link)$(CC) $(CFLAGS) $(OPENMP) $(LDFLAGS) -o $@ $^ -lcmocka $(LIBRARIES)

# Each program is a target, so that "make -j" runs them side by side. A test may skip only for
# want of the reference folder: where that is present, a skip is a failure.
$(BUILD)/tests/%.run: $(BUILD)/tests/% $(BUILD)/jetfeed
	@$(TEST_ENVIRONMENT) $< >$<.log 2>&1; status=$$?; cat $<.log; \
		if [ -d $(REFERENCE) ] && grep -q '^\[  SKIPPED \]' $<.log; then \
			echo "$<: a test was skipped, though $(REFERENCE) is present"; exit 1; fi; exit $$status

test: $(addsuffix .run,$(TEST_PROGRAMS))

deps-targets:
	@tools/install-packages gcc-arm-none-eabi qemu-system-arm qemu-user gcc-powerpc-linux-gnu \
		libc6-dev-powerpc-cross linuxcnc-uspace linuxcnc-uspace-dev chromium dpkg-dev file man-db \
		lintian mbpoll python3-pymodbus python3-serial-asyncio

# The tests that need cross compilers, emulators, LinuxCNC or a browser.
TARGET_TESTS = $(patsubst %.c,$(BUILD)/%.run,$(filter-out $(LEFT_OUT),$(wildcard tests/targets/test_*.c)))
$(TARGET_TESTS): all | deps-targets

test-targets: $(TARGET_TESTS)

RELEASE_1_0 = fe883b9
RELEASE_1_1 = 6f4169f

# Lightly optimised, since compiling takes as long as the replay. Without the git history nothing is
# built, and the replay says that it skips.
$(BUILD)/releases/%/jetfeed:
	+@tools/build-release $* $(@D) -s CFLAGS=-O1

released = $(BUILD)/releases/$(1)/jetfeed

test-releases: $(BUILD)/jetfeed $(call released,$(RELEASE_1_0)) $(call released,$(RELEASE_1_1))
	@tools/install-packages python3
	@/usr/bin/python3 tests/compatibility/replay.py $< 1.0=$(call released,$(RELEASE_1_0)) \
		1.1=$(call released,$(RELEASE_1_1))

# Empty, to run the long ones too.
LEFT_OUT_OF_SANITIZED ?= $(LONG_TESTS)

test-sanitized:
	OMP_NUM_THREADS=1 ASAN_OPTIONS=quarantine_size_mb=16:malloc_context_size=8 $(MAKE) \
		BUILD=$(BUILD)/sanitized CFLAGS='$(SANITIZE) -Werror' LEFT_OUT='$(LEFT_OUT_OF_SANITIZED)' test

deps-lint:
	@tools/install-packages clang-format clang-tidy libomp-dev mypy shellcheck libfann-dev

format:
	@clang-format -i $(C_FILES)

TIDIED = $(filter-out infer/ports/% web/port/% tests/targets/probe.c,$(filter %.c,$(C_FILES)))

# The analyser follows fewer paths than its default of 225,000 nodes, which takes many times as long.
ANALYSER = -Xclang -analyzer-config -Xclang max-nodes=5000

$(BUILD)/tidy/%.ok: %.c .clang-tidy
	@mkdir -p $(@D)
	@clang-tidy --quiet $< -- $(HOST_FLAGS) $(ANALYSER) -fopenmp >$@.log 2>&1 || { cat $@.log; exit 1; }
	@touch $@

lint: $(patsubst %.c,$(BUILD)/tidy/%.ok,$(TIDIED)) $(BUILD)/jetfeed
	@clang-format --dry-run --Werror $(C_FILES)
	tools/check-includes
	@tools/check-calls $(call objects,$(CORE_SOURCES) $(CLI_SOURCES))
	shellcheck .ci/run tools/* web/port/zip-errors packaging/make-* packaging/completion.bash
	mypy --strict --ignore-missing-imports --cache-dir $(BUILD)/mypy tests/bench \
		tests/compatibility/replay.py

coverage:
	@tools/install-packages gcovr
	$(MAKE) BUILD=$(BUILD)/coverage CFLAGS='-O0 -g --coverage' test
	gcovr --root . --exclude tests/ --gcov-ignore-parse-errors $(BUILD)/coverage

FUZZ_SECONDS ?= 300
# A date is one cell, and long inputs would leave time for few.
FUZZ_BYTES = $(if $(filter date,$*),128,16384)
FUZZERS = $(patsubst tests/fuzz/%.c,%,$(wildcard tests/fuzz/*.c))
FUZZ_BUILD = BUILD=$(BUILD)/fuzz CC=clang OPENMP= \
	CFLAGS='$(SANITIZE) -fsanitize=fuzzer-no-link -Wno-source-uses-openmp'

$(BUILD)/fuzzer-%: $(BUILD)/tests/fuzz/%.o $(BUILD)/libcore.a
	$(call say,link)$(CC) $(CFLAGS) -fsanitize=fuzzer -o $@ $^ $(LIBRARIES)

fuzz: $(addprefix fuzz-,$(FUZZERS))

fuzz-build:
	@tools/install-packages clang libclang-rt-dev
	$(MAKE) $(FUZZ_BUILD) $(addprefix $(BUILD)/fuzz/fuzzer-,$(FUZZERS))

fuzz-%: fuzz-build
	mkdir -p $(BUILD)/fuzz/corpus-$*
	OPENBLAS_NUM_THREADS=1 $(BUILD)/fuzz/fuzzer-$* -max_total_time=$(FUZZ_SECONDS) -max_len=$(FUZZ_BYTES) \
		-timeout=30 -verbosity=0 -print_final_stats=1 -artifact_prefix=$(BUILD)/fuzz/$*- \
		$(BUILD)/fuzz/corpus-$* tests/fixtures tests/compatibility

$(BUILD)/bench-inference: $(BUILD)/tests/bench/inference.o $(BUILD)/libcore.a
	$(call say,link)$(CC) $(CFLAGS) $(OPENMP) $(LDFLAGS) -o $@ $^ -lfloatfann $(LIBRARIES)

$(BUILD)/bench-fit $(BUILD)/bench-servo $(BUILD)/bench-modbus: $(BUILD)/bench-%: $(BUILD)/tests/bench/%.o $(BUILD)/libcore.a
	$(call say,link)$(CC) $(CFLAGS) $(OPENMP) $(LDFLAGS) -o $@ $^ $(LIBRARIES)

bench-serve: $(BUILD)/jetfeed $(BUILD)/bench-modbus
	$(BUILD)/jetfeed train data/sets/month/tests-cut.csv --machine data/sets/month/shop.ini \
		-o $(BUILD)/served.jfm >/dev/null
	$(BUILD)/jetfeed serve $(BUILD)/served.jfm --port 15021 & sleep 1; \
		$(BUILD)/bench-modbus 15021 $$!; status=$$?; kill $$!; exit $$status

bench: $(BUILD)/jetfeed $(BUILD)/bench-fit $(BUILD)/bench-servo
	@tools/install-packages python3-sklearn python3-xgboost libfann-dev time
	$(MAKE) $(BUILD)/bench-inference
	$(BUILD)/bench-inference
	$(BUILD)/bench-servo
	$(MAKE) bench-serve
	/usr/bin/python3 tests/bench/safe_speed.py $(BUILD)/jetfeed $(REFERENCE)
	/usr/bin/python3 tests/bench/first_day.py $(BUILD)/jetfeed
	/usr/bin/python3 tests/bench/curves.py $(BUILD)/jetfeed
	/usr/bin/python3 tests/bench/uncut.py $(BUILD)/jetfeed $(REFERENCE)
	/usr/bin/python3 tests/bench/shops.py $(BUILD)/jetfeed
	tools/build-release $(RELEASE_1_1) $(BUILD)/release-1.1
	/usr/bin/python3 tests/bench/shop_time.py $(BUILD)/jetfeed $(BUILD)/release-1.1/jetfeed
	/usr/bin/python3 tests/bench/designs.py $(BUILD)/jetfeed $(REFERENCE)
	/usr/bin/python3 tests/bench/accuracy.py $(BUILD) $(REFERENCE)
	/usr/bin/python3 tests/bench/scale.py $(BUILD)/jetfeed
