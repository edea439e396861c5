"""The bundled tables, and the readers of everything that users bring or store."""
