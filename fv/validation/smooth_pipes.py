"""Holds published data on developed flow in smooth pipes, to which `k-epsilon-pipe` is fitted."""

DNS_FRICTION = {
    5300: 0.03717,  # the mean of Pirozzoli et al. (2021) and El Khoury et al. (2013)
    19000: 0.02682,  # El Khoury et al.
    37700: 0.02244,  # the mean of El Khoury et al. and Yao et al. (2023)
    44000: 0.02136,  # Pirozzoli et al.
    133000: 0.01659,  # Pirozzoli et al.
    240000: 0.014984,  # Yao et al.
    285000: 0.01428,  # Pirozzoli et al.
}
"""The Darcy friction factor from DNS, by Re."""

MEASURED_FRICTION = {10900: 0.03088, 587500: 0.01313, 1050000: 0.01198}
"""The measured friction factor at Re that the DNS lack: McKeon et al. (2004), Oregon series."""

DNS_NUSSELT = {
    (44000, 1): 124.178,  # Pirozzoli et al. (2022)
    (133000, 1): 296.485,
    (285000, 1): 539.975,
    (5275, 10): 51.4,  # Irrenfried (2020), Table 6.3
    (7680, 20): 96.03,
    (5275, 50): 89.69,
}
"""The Nusselt number from DNS, by Re and Pr."""

DNS_CENTRE = {5300: 1.3071, 19000: 1.2620, 37700: 1.2445, 240000: 1.1944}
"""The centre velocity divided by the bulk velocity, by Re.

The values are from El Khoury et al. and Yao et al. That at Re 37 700 is the mean of both.
"""
