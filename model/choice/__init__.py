"""Choosing among plans when the parties, or the readings of the data, disagree."""
