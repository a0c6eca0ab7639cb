"""The strength that forming adds to a corner."""


def corner_yield(fy: float, fu: float, radius_ratio: float) -> float:
    """Fyc = Bc Fy / (R/t)^m, with R the inside radius (AISI S100-16, A3.3.2).

    With q = Fu/Fy, Bc = 3.69 q - 0.819 q^2 - 1.79 and m = 0.192 q - 0.068.
    The rule is stated for q >= 1.2, R/t <= 7 and included angles up to 120 degrees; the caller checks those.
    """
    q = fu / fy
    return (3.69 * q - 0.819 * q**2 - 1.79) * fy / radius_ratio ** (0.192 * q - 0.068)
