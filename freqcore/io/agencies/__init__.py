"""The layouts in which agencies serve their data, one module each."""
