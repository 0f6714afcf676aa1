# make run          sample the ring example and draw it
# make test         all tests, with the real mpirun
# make lint         format, clippy, rustdoc, ruff and mypy
# make bench-peers  time sondage beside its peers (ROWS=delaunay picks rows by the start of their names)
# make install      the binary, the C libraries, the header and the Fortran module, under PREFIX
# make header       generate sondage.h again after a change to the C ABI
# Each installs the system packages that it lacks.

CARGO ?= cargo
PREFIX ?= /usr/local
TARGET := $(abspath $(or $(CARGO_TARGET_DIR),target))
REQUIRE := CARGO='$(CARGO)' sh scripts/require.sh
TO_BUILD := rust cc pkg-config mpi libclang hdf5
SONDAGE := $(TARGET)/release/sondage
VENV := $(CURDIR)/target/venv
PEERS_VENV := $(CURDIR)/target/peers-venv
PYTHON_SOURCES := $(shell find benches data -name '*.py')

.PHONY: build run test lint bench-peers install header

build:
	@$(REQUIRE) $(TO_BUILD)
	$(CARGO) build --release --locked --package sondage

run: build
	$(SONDAGE) run data/jobs/ring.toml
	$(SONDAGE) plot ring.h5 --out ring.png --mesh --width 720 --force
	@echo "The samples are in $(CURDIR)/ring.h5, and their picture is $(CURDIR)/ring.png"

test: $(VENV)/ready
	@$(REQUIRE) $(TO_BUILD) fortran valgrind procps chromium
	$(CARGO) build --locked --workspace --all-targets
	SONDAGE_BIN='$(TARGET)/debug/sondage' $(CARGO) test --locked --workspace --no-fail-fast

lint: $(VENV)/ready
	@$(REQUIRE) $(TO_BUILD)
	$(CARGO) fmt --all --check
	$(CARGO) clippy --locked --workspace --all-targets -- -D warnings
	for features in '' mpi hdf5; do \
		$(CARGO) clippy --locked --package sondage-runner --all-targets --no-default-features --features "$$features" \
			-- -D warnings || exit; \
	done
	RUSTDOCFLAGS='-D warnings' $(CARGO) doc --locked --workspace --no-deps
	$(VENV)/bin/ruff check .
	$(VENV)/bin/mypy --strict --ignore-missing-imports --scripts-are-modules $(PYTHON_SOURCES)

bench-peers: build $(PEERS_VENV)/ready
	@$(REQUIRE) cgal eigen gsl
	$(CARGO) run --release --locked --package sondage-benches --bin peers -- $(ROWS)

install: build
	$(CARGO) build --release --locked --package sondage-capi
	DESTDIR='$(DESTDIR)' sh scripts/install.sh '$(TARGET)/release' '$(PREFIX)'

header:
	UPDATE_HEADER=1 $(CARGO) test --locked --package sondage-capi the_header_is_current

$(VENV)/ready: tests/requirements.txt
$(PEERS_VENV)/ready: benches/peers/requirements.txt
$(VENV)/ready $(PEERS_VENV)/ready:
	@$(REQUIRE) python
	python3 -m venv $(@D)
	$(@D)/bin/pip install --quiet --disable-pip-version-check --requirement $<
	@touch $@
