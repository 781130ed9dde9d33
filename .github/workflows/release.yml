# On a tag such as v0.2.0: builds every download, and puts them in a draft release for a maintainer to publish.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  linux:
    name: The Linux wheel, the Linux archive and the Windows zip
    # The oldest system gives the files that run on the most.
    runs-on: ubuntu-22.04
    steps:
      - uses: actions/checkout@v4
      - name: Install the compilers
        run: |
          rustup update stable
          rustup target add x86_64-pc-windows-gnu
          sudo apt-get update
          sudo apt-get install -y gcc-mingw-w64-x86-64-win32
      - name: Check that the tag is the version
        run: test "$GITHUB_REF_NAME" = "v$(cargo pkgid --package tieout | sed 's/.*[#@]//')"
      - run: cargo test --locked
      - run: scripts/release dist
      - uses: actions/upload-artifact@v4
        with:
          name: linux
          path: dist/tieout-*

  wheels:
    name: The wheel for ${{ matrix.target }}
    strategy:
      matrix:
        include:
          - {os: windows-latest, target: x86_64-pc-windows-msvc, libraries: x86_64-pc-windows-msvc}
          - {os: macos-latest, target: universal2-apple-darwin, libraries: x86_64-apple-darwin aarch64-apple-darwin}
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Build it
        run: |
          rustup update stable
          rustup target add ${{ matrix.libraries }}
          pip install maturin==1.16.0
          maturin build --release --target ${{ matrix.target }} --out dist
      - name: Test it
        run: |
          pip install dist/*.whl --requirement python/requirements.txt
          pytest
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: dist/*.whl

  powershell:
    name: The Windows zip in Windows PowerShell
    needs: linux
    runs-on: windows-latest
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: linux
      - shell: powershell
        run: |
          Expand-Archive (Get-Item tieout-*.zip) unpacked
          $env:Path = "$((Get-Item unpacked\*).FullName);$env:Path"
          tieout completions powershell | Out-String | Invoke-Expression
          tieout examples filings
          if ((tieout eval filings\2025 "(8)") -ne "0.9429") { throw "The figure is wrong" }
          tieout check filings\* --brief

  draft:
    name: The draft release
    needs: [linux, wheels, powershell]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum tieout-* >SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes tieout-* SHA256SUMS
