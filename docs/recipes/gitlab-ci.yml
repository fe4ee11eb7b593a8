# Copy to .gitlab-ci.yml in the comparison's repository, and set the three variables.
# Draft A is confidential, and so are this job's log and artefacts: keep the project private, and do not use Pages.
variables:
  COMPARISON: my-comparison # an id in comparisons/, or the path of its folder
  REPORTGEN: https://git.example.org/reportgen.git # your copy of reportgen
  REPORTGEN_TAG: TAG # a fixed tag in it

reports:
  image: python:3.11
  rules:
    - if: $CI_PROJECT_VISIBILITY == "private"
  script:
    - git clone --depth 1 --branch "$REPORTGEN_TAG" "$REPORTGEN" /tmp/reportgen
    - pip install --constraint /tmp/reportgen/constraints.txt /tmp/reportgen # the versions that it was tested with
    # Status 1 means findings, such as a participant yet to report. If one is an error, the build stops.
    - reportgen check "$COMPARISON" || test $? -eq 1
    - reportgen build "$COMPARISON" --out build
    - reportgen verify "$COMPARISON"
    - reportgen diff "$COMPARISON" | tee build/changes.txt
  artifacts:
    paths: [build/]
    exclude: # the caches, and the key to an anonymous build's codes
      - build/.reportgen/**/*
      - build/*-anonymous-key.csv
    access: developer
    expire_in: 14 days
