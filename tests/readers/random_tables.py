"""Write one made-up table of densities in a random layout, with random units and spellings.

The conversions here are written out afresh, so that they check the reader's own.
"""

from itertools import groupby, product, zip_longest
from typing import NamedTuple

M1, M2 = 78.11, 114.23  # g/mol, of benzene and octane
STATES = [
    {"T": T, "p": p, "x": x, "rho": 6500 + 4000 * x - 9 * (T - 298.15) + 7e-6 * p}
    for x, T, p in product([0.125, 0.6], [298.15, 323.15, 348.15], [1e5, 1.25e7])
]
EXPECTED = [list(state.values()) for state in STATES]


def molar_mass(state):
    return state["x"] * M1 + (1 - state["x"]) * M2


def mass_fraction(state):
    return state["x"] * M1 / molar_mass(state)


def mole_ratio(state):
    return state["x"] / (1 - state["x"])


# For each quantity: its symbols, the spellings of a unit, and a state's value in that unit
FORMS = {
    "T": [
        ("T|Temperature|temp", "K", lambda s: s["T"]),
        ("t|T|Temperature", "°C|degC|℃", lambda s: s["T"] - 273.15),
        ("T", "°F", lambda s: s["T"] * 1.8 - 459.67),
    ],
    "p": [
        ("p|P|Pressure", "MPa", lambda s: s["p"] / 1e6),
        ("p|P", "kPa", lambda s: s["p"] / 1e3),
        ("p|Pressure", "bar|10^5 Pa", lambda s: s["p"] / 1e5),
        ("p", "atm", lambda s: s["p"] / 101325),
    ],
    "x": [
        ("x1|x₁|x_1|x(benzene)|Mole fraction", "", lambda s: s["x"]),
        ("x2|x(octane)|x_octane", "", lambda s: 1 - s["x"]),
        ("x1|x", "mol%|mol %|%", lambda s: 100 * s["x"]),
        ("x1", "mmol/mol|‰", lambda s: 1000 * s["x"]),
        ("x2", "ppm", lambda s: 1e6 * (1 - s["x"])),
        ("10^3 x1|10³x1|1000 x1|x1·10³", "", lambda s: 1000 * s["x"]),
        ("w1|w(benzene)|Mass fraction", "", mass_fraction),
        ("x1", "mass fraction|w/w", mass_fraction),
        ("w2|x2", "wt%|mass %", lambda s: 100 * (1 - mass_fraction(s))),
        ("m1|b1", "mol/kg|mol·kg⁻¹", lambda s: 1000 * mole_ratio(s) / M2),
        ("m2", "mol/kg", lambda s: 1000 / mole_ratio(s) / M1),
        ("n1/n2", "", mole_ratio),
    ],
    "rho": [
        ("ρ|rho|Density", "kg/m3|kg·m−3|kg m⁻³|g/L", lambda s: s["rho"] * molar_mass(s) / 1e3),
        ("ρ|d|Density", "g/cm3|g·cm⁻³|g/mL", lambda s: s["rho"] * molar_mass(s) / 1e6),
        ("10^-3 ρ", "kg/m3", lambda s: s["rho"] * molar_mass(s) / 1e6),
        ("ρ|Molar density", "mol/L|mol·dm⁻³|kmol/m3", lambda s: s["rho"] / 1e3),
        ("Vm|Molar volume", "cm3/mol", lambda s: 1e6 / s["rho"]),
    ],
}
TITLES = ["Table 2. Experimental densities", "# measured in May", "# u(T) = 0.01 K"]
SYSTEMS = ["benzene + octane", "benzene (1) + octane (2)", "octane (2) + benzene (1)"]


class Quantity(NamedTuple):
    symbol: str
    unit: str
    value: object


class Writer:
    """Each layout is a method that gives the rows of each sheet."""

    def __init__(self, random):
        self.random = random
        self.quantities = {name: self._quantity(forms) for name, forms in FORMS.items()}
        self.delimiter = random.choice([",", ";", "\t", "   ", "xlsx"])
        self.decimal = random.choice(".,") if self.delimiter in ";\t" else "."
        self.brackets = random.choice(["{}/({})", "{} ({})", "{} [{}]"])
        self.units_go = random.choice(["beside"] * 4 + ["below", "above"])
        self.value_first = random.random() < 0.5
        self.order = random.sample(["T", "p", "x"], 3)

    def _quantity(self, forms):
        symbols, units, value = self.random.choice(forms)
        choose = self.random.choice
        return Quantity(choose(symbols.split("|")), choose(units.split("|")), value)

    def number(self, name, state):
        return f"{self.quantities[name].value(state):.11g}".replace(".", self.decimal)

    def label(self, name):
        symbol, unit, _ = self.quantities[name]
        return self.brackets.format(symbol, unit) if unit else symbol

    def setting(self, name, state):
        symbol, unit, _ = self.quantities[name]
        if self.value_first:
            return f"{symbol} = {self.number(name, state)} {unit}".strip()
        return f"{self.label(name)} = {self.number(name, state)}"

    def header(self, names):
        if self.units_go == "beside":
            return [[self.label(name) for name in names]]
        symbols = [self.quantities[name].symbol for name in names]
        units = [self.quantities[name].unit or "-" for name in names]
        return [symbols, units] if self.units_go == "below" else [units, symbols]

    def body(self, names, states):
        return [[self.number(name, state) for name in names] for state in states]

    def groups(self, names, states=STATES):
        def key(state):
            return [state[name] for name in names]

        return [list(group) for _, group in groupby(sorted(states, key=key), key)]

    def long(self):
        names = self.random.sample(list(FORMS), 4)
        return {"data": self.header(names) + self.body(names, STATES)}

    def blocks(self):
        count = self.random.choice([1, 2])
        headed, names = self.order[:count], [*self.order[count:], "rho"]
        repeats_header = self.random.random() < 0.5
        rows = [] if repeats_header else self.header(names)
        for group in self.groups(headed):
            rows += [[self.setting(name, group[0])] for name in headed]
            rows += (self.header(names) if repeats_header else []) + self.body(names, group)
        return {"data": rows}

    def wide(self):
        across, *down = self.order
        settings = [self.setting(across, group[0]) for group in self.groups([across])]
        labels = [self.label(name) for name in down]
        density = self.label("rho")
        rows = self.random.choice(
            [
                [[density], labels + settings],
                [["", "", density], labels + settings],
                [labels + [f"{density} at {setting}" for setting in settings]],
                [["", "", *settings], labels + [density] * len(settings)],
            ]
        )
        for group in self.groups(down):
            densities = [self.number("rho", state) for state in group]
            rows.append(self.body(down, group)[0] + densities)
        return {"data": rows}

    def side_by_side(self):
        headed, *names = [*self.order, "rho"]
        gap = self.random.choice([[], [""]])
        tables = [
            [
                [self.setting(headed, group[0]), "", ""],
                *self.header(names),
                *self.body(names, group),
            ]
            for group in self.groups([headed])
        ]
        return {"data": [sum((part + gap for part in row), []) for row in zip_longest(*tables)]}

    def sheets(self):
        self.delimiter, self.decimal = "xlsx", "."
        names = self.random.choice([["p", "x", "rho"], ["T", "p", "x", "rho"]])
        title = self.random.choice(["{} K", "T={}K", "T{}K"])
        return {
            title.format(group[0]["T"]): self.header(names) + self.body(names, group)
            for group in self.groups(["T"])
        }

    def write(self, layout):
        """The rows of each sheet, under a system line and perhaps a title."""
        top = [[f"# system: {self.random.choice(SYSTEMS)}"]]
        top += [[title] for title in self.random.sample(TITLES, self.random.choice([0, 1]))]
        return {name: top + rows for name, rows in getattr(self, layout)().items()}
