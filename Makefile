CARGO ?= cargo
NODE_MODULES := node_modules/.package-lock.json

.PHONY: demo generate test build-tests cases bench lint lint-rust lint-js install package browser

# The example has bugs, so success is a scan that exits with 1, "findings".
demo: browser
	$(CARGO) build --locked
	$(CARGO) run --locked --quiet -- scan examples/plant-shop --offline; test $$? -eq 1
	@echo 'To see these findings in a browser: $(CARGO) run -- serve'

test: build-tests
	$(CARGO) test --locked --workspace --no-fail-fast

build-tests: browser $(NODE_MODULES) tests/cases/$(NODE_MODULES)
	@scripts/require ps git openssl postgres
	$(CARGO) test --locked --workspace --no-run

# Writes the tables of gestures and of slots out for JavaScript. Tests fail while those files are out of date.
generate:
	UPDATE=1 $(CARGO) test --locked -p foreclick-model --test gestures
	UPDATE=1 $(CARGO) test --locked -p foreclick-interpreter --test boundary

# ONLY lists groups and cases, BIN names another binary, and UPDATE=1 rewrites the table. See tests/cases/README.md.
cases: browser tests/cases/$(NODE_MODULES)
	$(if $(BIN),,$(CARGO) build --locked --release)
	node scripts/cases/main.mjs --bin "$$BIN" --only "$$ONLY" --budget "$$BUDGET" $(if $(filter-out 0,$(UPDATE)),--update)

# APPS is a folder of apps, LARGE is one large app, SERVERS lists apps that run on a server, and ONLY lists measures.
# See docs/internals/measurements.md.
bench: browser $(NODE_MODULES) bench/$(NODE_MODULES)
	$(if $(BIN),,$(CARGO) build --locked --release)
	node bench/js/main.mjs --apps "$$APPS" --large "$$LARGE" --only "$$ONLY" \
		--servers "$$SERVERS" --names "$$NAMES" --minute "$$MINUTE"

lint: lint-rust lint-js

lint-rust:
	$(CARGO) fmt --all --check
	$(CARGO) clippy --locked --workspace --all-targets -- -D warnings

# A crate may have an eslint.config.mjs or a tsconfig.json of its own.
lint-js: $(NODE_MODULES)
	npx --no -- eslint --flag v10_config_lookup_from_file --max-warnings 0
	git ls-files --cached --others --exclude-standard tsconfig.json '*/tsconfig.json' | \
		xargs -t -n 1 npx --no -- tsc --project

install: browser
	$(CARGO) install --locked --path .

# Writes the two npm tarballs for this machine to target/npm. BIN names another binary.
package:
	@scripts/require node
	$(if $(BIN),,$(CARGO) build --locked --release)
	rm -rf target/npm
	node npm/pack.mjs "$${BIN:-$${CARGO_TARGET_DIR:-target}/release/foreclick}" target/npm

browser:
	@scripts/require browser

$(NODE_MODULES): package.json package-lock.json
	@scripts/require node
	npm ci

bench/$(NODE_MODULES): bench/package.json bench/package-lock.json
	npm ci --prefix bench

tests/cases/$(NODE_MODULES): tests/cases/package.json tests/cases/package-lock.json
	@scripts/require node
	npm ci --prefix tests/cases
