# A tag such as v0.1.0 makes a draft release with the npm tarballs. Nothing goes to npm from here.
name: release
on:
  push:
    tags: ["v*"]
permissions:
  contents: read
jobs:
  pack:
    strategy:
      matrix:
        # A binary runs with the glibc that it was built with, and with later ones.
        runner: [ubuntu-22.04, ubuntu-22.04-arm, macos-15, macos-15-intel]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - run: make package
      - name: Check that the tag names this version
        run: test -f "target/npm/foreclick-${GITHUB_REF_NAME#v}.tgz"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.runner }}
          path: target/npm/*.tgz
  try:
    needs: pack
    strategy:
      matrix:
        runner: [ubuntu-22.04, macos-15]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          name: ${{ matrix.runner }}
          path: tarballs
      - uses: ./
        with:
          tarballs: tarballs
          args: |
            examples/plant-shop
            --offline
            --fail-on=never
            --json=report.json
      - run: jq --exit-status 'any(.findings[]; .confidence == "confirmed")' report.json
  release:
    needs: try
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: artifacts
      - name: Make the draft
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          mkdir tarballs
          # Each runner has packed the same `foreclick` beside its own binary.
          for tarball in artifacts/*/*.tgz; do cp "$tarball" tarballs/; done
          gh release create "$GITHUB_REF_NAME" tarballs/*.tgz --repo "$GITHUB_REPOSITORY" --draft --generate-notes
