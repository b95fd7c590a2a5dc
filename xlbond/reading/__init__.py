"""Cells and files, read into dates, rates, tables and terms."""
