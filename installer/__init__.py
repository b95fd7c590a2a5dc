"""Builds xlbond-setup.exe. This is no part of the xlbond package."""
