"""Yield and what follows from it."""
