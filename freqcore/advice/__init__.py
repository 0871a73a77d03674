"""Which pair of orders to use for a record, or which model in place of any."""
