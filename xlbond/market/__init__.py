"""The catalogue, stored rates, and the Bank of Russia's and Moscow Exchange's data."""
