"""All that knows Dash or Flask. docs/architecture.md shows how the parts fit."""
