# Copy to .github/workflows/reports.yml in the comparison's repository, and set the two variables under `env`.
# Draft A is confidential, and whoever can read a repository can download its artefacts: keep the repository private.
name: Reports

on: [push, pull_request, workflow_dispatch]

permissions:
  contents: read

env:
  COMPARISON: my-comparison # an id in comparisons/, or the path of its folder
  REPORTGEN: git+https://git.example.org/reportgen.git@TAG # your copy of reportgen, at a fixed tag or commit

jobs:
  reports:
    if: github.event.repository.private # a public repository's log and artefacts would publish the results
    runs-on: ubuntu-latest
    defaults:
      run:
        shell: bash # with pipefail, so that `tee` hides no failure
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install
        run: pip install "$REPORTGEN"
      - name: Check the data
        # Status 1 means findings, such as a participant yet to report. If one is an error, the build stops.
        run: reportgen check "$COMPARISON" || test $? -eq 1
      - name: Build
        run: reportgen build "$COMPARISON" --out build
      - name: Verify releases and published values
        run: reportgen verify "$COMPARISON"
      - name: Compare with the last release
        run: reportgen diff "$COMPARISON" | tee build/changes.txt
      - uses: actions/upload-artifact@v4
        with:
          name: reports
          # The key to an anonymous build's codes is left out, and so are the dot-folders, which hold the caches.
          path: |
            build/
            !build/*-anonymous-key.csv
          retention-days: 14
