- id: odr-guard
  name: odr-guard
  description: Finds the One Definition Rule and linkage faults that a commit introduces.
  entry: odr-guard check --staged
  language: node
  pass_filenames: false
  # Deleting a file can bring a fault about, and pre-commit's file filters do not see deletions.
  always_run: true
  stages: [pre-commit]
  minimum_pre_commit_version: "3.2.0"
