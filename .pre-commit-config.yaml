# After `pip install -e ".[dev]"`, run `pre-commit install`.
# The hooks use the tools of that environment, so no version is named twice.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: ruff check --fix --force-exclude
        language: system
        types_or: [python, jupyter]
      - id: ruff-format
        name: ruff format
        entry: ruff format --force-exclude
        language: system
        types_or: [python, jupyter, markdown]
      - id: mypy
        name: mypy
        entry: mypy
        language: system
        files: ^(engine|trajgroup_widgets)/.*\.py$
        pass_filenames: false
      - id: layers
        name: import-linter
        entry: lint-imports
        language: system
        files: ^(engine|trajgroup_widgets)/.*\.py$|^\.importlinter$
        pass_filenames: false
      - id: javascript
        name: JavaScript lint and types (after `npm install`)
        entry: npm run --silent check
        language: system
        types: [javascript]
        pass_filenames: false
