"""What every layer shares: specimens, result rows, the protocol, units, options and errors."""
