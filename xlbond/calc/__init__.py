"""Pure calculation. Nothing here reads input or knows the date."""
