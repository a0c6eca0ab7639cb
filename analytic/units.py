"""The US units in which some sources state their constants, in N, mm and MPa."""

INCH = 25.4
KIP = 4448.2216152605
KSI = KIP / INCH**2
