# Copy to .gitlab-ci.yml in the comparison's repository, and set the two variables.
# Draft A is confidential, and so are this job's log and artefacts: keep the project private, and do not use Pages.
variables:
  COMPARISON: my-comparison # an id in comparisons/, or the path of its folder
  REPORTGEN: git+https://git.example.org/reportgen.git@TAG # your copy of reportgen, at a fixed tag or commit

reports:
  image: python:3.11
  rules:
    - if: $CI_PROJECT_VISIBILITY == "private"
  script:
    - pip install "$REPORTGEN"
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
