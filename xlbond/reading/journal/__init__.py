"""Reads what happened to holdings: a journal of trades, and a list of payments."""
