# Copy to .github/workflows/reports.yml in the comparison's repository, and set the three variables under `env`.
# Draft A is confidential, and whoever can read a repository can download its artefacts: keep the repository private.
name: Reports

on: [push, pull_request, workflow_dispatch]

permissions:
  contents: read

env:
  COMPARISON: my-comparison # an id in comparisons/, or the path of its folder
  REPORTGEN: https://git.example.org/reportgen.git # your copy of reportgen
  REPORTGEN_TAG: TAG # a fixed tag in it

jobs:
  reports:
    if: github.event.repository.visibility == 'private' # a public or internal one's log and artefacts would publish the results
    runs-on: ubuntu-latest
    defaults:
      run:
        shell: bash # with pipefail, so that `tee` hides no failure
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - name: Install
        run: | # with the versions that it was tested with
          git clone --depth 1 --branch "$REPORTGEN_TAG" "$REPORTGEN" "$RUNNER_TEMP/reportgen"
          pip install --constraint "$RUNNER_TEMP/reportgen/constraints.txt" "$RUNNER_TEMP/reportgen"
      - name: Check the data
        # Status 1 means findings, such as a participant yet to report. If one is an error, the build stops.
        run: reportgen check "$COMPARISON" || test $? -eq 1
      - name: Build
        run: reportgen build "$COMPARISON" --out build
      - name: Verify releases and published values
        run: reportgen verify "$COMPARISON"
      - name: Compare with the last release
        run: reportgen diff "$COMPARISON" | tee build/changes.txt
      - uses: actions/upload-artifact@v7
        with:
          name: reports
          # The key to an anonymous build's codes is left out, and so are the dot-folders, which hold the caches.
          path: |
            build/
            !build/*-anonymous-key.csv
          retention-days: 14
