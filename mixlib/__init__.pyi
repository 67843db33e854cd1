# The public names, for editors and type checkers. A test holds this list to that of __init__.py.

from mixlib import display as display
from mixlib.equilibria.bubble_dew.solve import bubble_point as bubble_point
from mixlib.equilibria.bubble_dew.solve import bubble_temperature as bubble_temperature
from mixlib.equilibria.bubble_dew.solve import dew_point as dew_point
from mixlib.equilibria.bubble_dew.solve import dew_temperature as dew_temperature
from mixlib.equilibria.critical_lines import critical_lines as critical_lines
from mixlib.equilibria.flash import flash as flash
from mixlib.equilibria.henry import henry_constant as henry_constant
from mixlib.equilibria.isobar import isobar as isobar
from mixlib.equilibria.isotherm import isotherm as isotherm
from mixlib.equilibria.saturation import saturation as saturation
from mixlib.errors import MixlibError as MixlibError
from mixlib.errors import MixlibWarning as MixlibWarning
from mixlib.fitting.least_squares import fit as fit
from mixlib.lir.fit import fit_lir as fit_lir
from mixlib.mixture import Mixture as Mixture
from mixlib.model import Model as Model
from mixlib.models.hard_sphere_expansion import HardSphereExpansion as HardSphereExpansion
from mixlib.models.hard_spheres import HardSpheres as HardSpheres
from mixlib.models.local_composition import LocalComposition as LocalComposition
from mixlib.models.many_fluid import ManyFluid as ManyFluid
from mixlib.models.one_fluid import OneFluid as OneFluid
from mixlib.models.peng_robinson import PengRobinson as PengRobinson
from mixlib.models.practical_equation import PracticalEquation as PracticalEquation
from mixlib.models.size_corrected import SizeCorrected as SizeCorrected
from mixlib.models.square_well import SquareWell as SquareWell
from mixlib.models.true_packing import TruePacking as TruePacking
from mixlib.properties.critical_point import critical_point as critical_point
from mixlib.properties.density import density as density
from mixlib.properties.excess import excess as excess
from mixlib.properties.fugacity import activity_coefficients as activity_coefficients
from mixlib.properties.fugacity import fugacity_coefficients as fugacity_coefficients
from mixlib.properties.kirkwood_buff import kirkwood_buff as kirkwood_buff
from mixlib.properties.state import chemical_potentials as chemical_potentials
from mixlib.properties.state import pressure as pressure
from mixlib.properties.state import residual_energy as residual_energy
from mixlib.pure.mansoori_ali import MansooriAli as MansooriAli
from mixlib.readers.read import read_measurements as read_measurements
from mixlib.rules.deiters import DeitersRule as DeitersRule
from mixlib.structure.exponents import mixing_exponents as mixing_exponents
from mixlib.structure.percus_yevick import radial_distribution as radial_distribution

__version__: str
