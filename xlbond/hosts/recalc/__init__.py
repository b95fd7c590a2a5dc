"""Recalculates a workbook with no office suite."""
