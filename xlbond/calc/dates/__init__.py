"""The calendar, the grid of periods, and day counts."""
