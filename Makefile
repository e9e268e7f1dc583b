# `make demo` needs Rust and a C compiler. Targets that use Python set it up in target/venv.
TARGET := $(or $(CARGO_TARGET_DIR),target)
VENV := $(TARGET)/venv
PYTHON := $(VENV)/bin/python

.PHONY: demo header venv lint integration long sweep paper performance tables reference

demo:
	cargo build --release
	$(CC) -Iinclude examples/demo.c $(TARGET)/release/libsmirnov.a -lpthread -ldl -lm -o $(TARGET)/release/demo
	$(TARGET)/release/demo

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
	RUSTDOCFLAGS="-D warnings" cargo doc --no-deps
	$(PYTHON) -m ruff check
	$(PYTHON) -m ruff format --check
	$(PYTHON) -m mypy

integration: venv
	$(PYTHON) -m pytest

long: venv
	SMIRNOV_EFFORT=300 cargo test --release --test distribution
	SMIRNOV_LONG=1 $(PYTHON) -m pytest -s integration/test_trust.py
	$(PYTHON) -m tools.tables --check
	$(PYTHON) -m tools.sweep

sweep: venv
	$(PYTHON) -m tools.sweep --keep

paper performance tables reference: venv
	$(PYTHON) -m tools.$@
