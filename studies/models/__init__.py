"""From a specimen to a solved shell model: the protocol, and the rigs."""
