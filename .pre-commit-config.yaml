# The hooks run the tools of the active environment, so they agree with .ci/run.
exclude: ^tests/released/[0-9a-f]{7}/
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: ruff check --fix
        language: system
        types: [python]
      - id: ruff-format
        name: ruff format
        entry: ruff format
        language: system
        types: [python]
      - id: mypy
        name: mypy
        entry: mypy
        language: system
        files: ^(fv|postproc)/.*\.pyi?$
        pass_filenames: false
      - id: import-linter
        name: import-linter
        entry: lint-imports
        language: system
        files: ^(fv|postproc)/.*\.py$|^pyproject\.toml$
        pass_filenames: false
