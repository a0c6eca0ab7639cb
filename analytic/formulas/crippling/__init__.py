"""Web crippling strength, for one web, under end or interior and one- or two-flange loading."""
