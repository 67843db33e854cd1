# The public names.

from . import display as display
from .equilibria.bubble_dew.solve import bubble_point as bubble_point
from .equilibria.bubble_dew.solve import bubble_temperature as bubble_temperature
from .equilibria.bubble_dew.solve import dew_point as dew_point
from .equilibria.bubble_dew.solve import dew_temperature as dew_temperature
from .equilibria.critical_lines import critical_lines as critical_lines
from .equilibria.diagrams import isobar as isobar
from .equilibria.diagrams import isotherm as isotherm
from .equilibria.flash import flash as flash
from .equilibria.saturation import henry_constant as henry_constant
from .equilibria.saturation import saturation as saturation
from .errors import MixlibError as MixlibError
from .errors import MixlibWarning as MixlibWarning
from .fitting.least_squares import fit as fit
from .lir.fit import fit_lir as fit_lir
from .mixture import Mixture as Mixture
from .model import Model as Model
from .models.hard_sphere_expansion import HardSphereExpansion as HardSphereExpansion
from .models.hard_spheres import HardSpheres as HardSpheres
from .models.local_composition import LocalComposition as LocalComposition
from .models.many_fluid import ManyFluid as ManyFluid
from .models.one_fluid import OneFluid as OneFluid
from .models.peng_robinson import PengRobinson as PengRobinson
from .models.practical_equation import PracticalEquation as PracticalEquation
from .models.size_corrected import SizeCorrected as SizeCorrected
from .models.square_well import SquareWell as SquareWell
from .models.true_packing import TruePacking as TruePacking
from .properties.critical_point import critical_point as critical_point
from .properties.density import density as density
from .properties.excess import excess as excess
from .properties.fugacity import activity_coefficients as activity_coefficients
from .properties.fugacity import fugacity_coefficients as fugacity_coefficients
from .properties.kirkwood_buff import kirkwood_buff as kirkwood_buff
from .properties.state import chemical_potentials as chemical_potentials
from .properties.state import pressure as pressure
from .properties.state import residual_energy as residual_energy
from .pure.mansoori_ali import MansooriAli as MansooriAli
from .readers.read import read_measurements as read_measurements
from .rules.deiters import DeitersRule as DeitersRule
from .structure.exponents import mixing_exponents as mixing_exponents
from .structure.percus_yevick import radial_distribution as radial_distribution

__version__: str
