"""The linear isotherm regularity: Parsafar and Kermanpour's route from densities to potentials."""
