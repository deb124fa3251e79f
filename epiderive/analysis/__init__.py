"""Symbolic derivations, one file for each question. Each function takes a plain model and is cached."""
