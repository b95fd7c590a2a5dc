"""Market series: rates, the curve, currencies and price levels."""
