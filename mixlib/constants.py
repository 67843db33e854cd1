"""Physical constants, exact in the SI."""

from scipy import constants

R: float = constants.gas_constant
AVOGADRO: float = constants.Avogadro

# A density in mol/m³ times this is the number of molecules in a cubic ångström.
PER_CUBIC_ANGSTROM: float = AVOGADRO * constants.angstrom**3
