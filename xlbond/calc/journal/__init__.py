"""Holdings that change: trades, the interest on them, and their amortised cost."""
