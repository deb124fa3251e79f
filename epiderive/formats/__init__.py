"""Model files: reading, writing, and the expression language that they share."""
