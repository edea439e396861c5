"""A plan that has been adopted: what it foretold, and how the counts since compare."""
