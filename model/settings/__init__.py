"""The parts of a scenario, each with its defaults and its limits."""
