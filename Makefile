# `make demo` needs Rust and a C compiler. Targets that use Python set it up in target/venv.
TARGET := $(or $(CARGO_TARGET_DIR),target)
VENV := $(TARGET)/venv
PYTHON := $(VENV)/bin/python
RELEASE := $(abspath $(TARGET)/$(CARGO_BUILD_TARGET)/release)
TWO_SIDED_SWEEP := --two-sided --points=200000 --steps=30
# The tests that use Cargo's own build of this checkout, and R's, which evens out the two queues of .ci/run.
TRUST := integration/test_trust.py integration/test_cargos_build.py integration/test_r.py tools/tests
PREFIX ?= /usr/local

.PHONY: demo install release r-package notices foreign languages current-r header venv lint integration trust release-check routes cross scipy long sweep approximation paper picture performance fitted levels guides tables reference

# Under someone else's Cargo workspace, the crate is built from a copy, as cmake/stage.cmake explains.
demo:
	@if [ "$$(cargo locate-project --workspace --message-format plain 2>/dev/null)" -ef Cargo.toml ]; then \
	    cargo build --release; \
	else \
	    rm -rf "$(TARGET)/crate" && mkdir -p "$(TARGET)/crate" && \
	    cp -Rp $$(cat cmake/crate.txt) "$(TARGET)/crate" && \
	    echo '[workspace]' >>"$(TARGET)/crate/Cargo.toml" && \
	    cargo build --release --manifest-path "$(TARGET)/crate/Cargo.toml" --target-dir "$(TARGET)"; \
	fi
	$(CC) -Iinclude examples/demo.c -L"$(RELEASE)" -lsmirnov -Wl,-rpath,"$(RELEASE)" -o "$(RELEASE)/demo"
	"$(RELEASE)/demo"

install:
	cmake -S . -B "$(TARGET)/cmake" -DCMAKE_INSTALL_PREFIX="$(PREFIX)" -DSMIRNOV_BUILD_TESTS=OFF $(CMAKE_FLAGS)
	cmake --build "$(TARGET)/cmake"
	DESTDIR="$(DESTDIR)" cmake --install "$(TARGET)/cmake"

# TRIPLES names more targets: aarch64-unknown-linux-gnu, x86_64-pc-windows-gnu.
release: venv
	$(PYTHON) -m tools.release "$(TARGET)/release-files" source python r host $(TRIPLES)

r-package: venv
	$(PYTHON) -m tools.release "$(TARGET)/release-files" r

header:
	SMIRNOV_WRITE_HEADER=1 cargo test --test header

venv: $(VENV)/ready
$(VENV)/ready: tools/requirements.txt
	python3 -m venv $(VENV)
	$(PYTHON) -m pip install --quiet --disable-pip-version-check -r $<
	touch $@

lint: venv
	cargo fmt --check
	cargo clippy --all-targets -- -D warnings
	cargo clippy --all-targets --features cephes-prefix -- -D warnings
	cargo clippy --all-targets --no-default-features -- -D warnings
	cargo fmt --check --manifest-path benches/Cargo.toml
	cargo clippy --manifest-path benches/Cargo.toml --target-dir "$(TARGET)" --all-targets -- -D warnings
	RUSTDOCFLAGS="-D warnings" cargo doc --no-deps
	$(PYTHON) -m ruff check
	$(PYTHON) -m ruff format --check
	$(PYTHON) -m mypy
	$(PYTHON) -m tools.notices --check
	Rscript -e 'found <- lapply(commandArgs(TRUE), lintr::lint); for (each in found) print(each); quit(status = min(sum(lengths(found)), 1))' \
	    $$(git ls-files '*.R')

integration: venv
	$(PYTHON) -m pytest -m 'not release' integration $(addprefix --ignore ,integration/cross $(TRUST))

trust: venv
	$(PYTHON) -m pytest -m 'not release' $(TRUST)

# What .ci/run leaves out: the other ways of installing, the slow checkers, and the other targets and languages.
release-check: venv
	.ci/packages release
	$(MAKE) --jobs=2 --output-sync --keep-going routes foreign cross languages current-r

routes: venv
	SMIRNOV_EFFORT=5 cargo test
	cargo test --no-default-features --lib
	$(PYTHON) -m pytest -m release --ignore integration/cross

$(TARGET)/toolchain/ready:
	integration/cross/toolchain.sh "$(TARGET)/toolchain"

cross: venv $(TARGET)/toolchain/ready
	SMIRNOV_CROSS_RUSTC="$(abspath $(TARGET))/toolchain/rustc" $(PYTHON) -m pytest -v integration/cross/test_targets.py

foreign: venv $(TARGET)/toolchain/ready
	integration/cross/foreign.sh "$(TARGET)/foreign"
	SMIRNOV_CROSS_RUSTC="$(abspath $(TARGET))/toolchain/rustc" SMIRNOV_FOREIGN="$(abspath $(TARGET))/foreign" \
	    $(PYTHON) -m pytest -v -s integration/cross/test_foreign.py

scipy: venv
	$(PYTHON) -m tools.rebuild_scipy "$(TARGET)/scipy" $(WITH)

languages: venv $(TARGET)/toolchain/ready
	test -d "$(TARGET)/languages" || \
	    micromamba create --yes --quiet --channel conda-forge --prefix "$(abspath $(TARGET))/languages" julia go-nocgo 'openjdk>=22'
	SMIRNOV_CROSS_RUSTC="$(abspath $(TARGET))/toolchain/rustc" SMIRNOV_LANGUAGES="$(abspath $(TARGET))/languages" \
	    $(PYTHON) -m pytest -v integration/cross/test_languages.py

# conda-forge builds R's packages some time after R. So the newest R that has them runs the package's own tests, and the
# newest of all runs the rest.
current-r: venv
	$(call check_r,$(abspath $(TARGET))/r-with-packages,r-bit64 r-broom r-mass r-testthat,)
	$(call check_r,$(abspath $(TARGET))/r-newest,,-k 'not own_tests')

check_r = { test -d "$(1)" || micromamba create --yes --quiet --channel conda-forge --prefix "$(1)" r-base $(2); } && \
    SMIRNOV_AS_CRAN=1 _R_CHECK_FORCE_SUGGESTS_=false PATH="$(1)/bin:$$PATH" \
    $(PYTHON) -m pytest -s -m 'not release' $(3) integration/test_r.py

long: venv
	SMIRNOV_EFFORT=300 cargo test --release --test distribution
	SMIRNOV_EFFORT=300 cargo test --release --lib two_sample
	SMIRNOV_EFFORT=300 cargo test --release --lib recursion
	SMIRNOV_LONG=1 $(PYTHON) -m pytest -s integration/test_trust.py
	$(PYTHON) -m tools.tables --check
	$(PYTHON) -m tools.sweep
	$(PYTHON) -m tools.sweep $(TWO_SIDED_SWEEP)
	$(PYTHON) -m tools.sweep.walks

sweep: venv
	$(PYTHON) -m tools.sweep --keep
	$(PYTHON) -m tools.sweep --keep $(TWO_SIDED_SWEEP)
	$(PYTHON) -m tools.sweep.walks --keep

performance fitted levels guides: venv
	$(PYTHON) -m pip install --quiet --disable-pip-version-check ./bindings/python
	$(PYTHON) -m tools.$@ $(PARTS)

paper picture approximation tables reference notices: venv
	$(PYTHON) -m tools.$@
