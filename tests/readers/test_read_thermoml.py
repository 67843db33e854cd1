"""ThermoML says the same thing in many ways."""

import pytest
from numpy.testing import assert_allclose

from mixlib.errors import FileFormatError, MixlibWarning
from mixlib.readers.read import read_measurements

pytestmark = pytest.mark.filterwarnings("error::mixlib.errors.MixlibWarning")

MASSES = (40.0, 80.0)
T, P, BUBBLE = "Temperature, K", "Pressure, kPa", "Vapor or sublimation pressure, kPa"
X, W, RHO = "Mole fraction", "Mass fraction", "Mass density, kg/m3"
COMPOUNDS = [("argon", "Ar"), ("methane", "CH4"), ("nitrogen", "N2")]


def registry(number):
    return f"<RegNum><nOrgNum>{number}</nOrgNum></RegNum>" if number else ""


def series(role, title, *values, of=None, phase="Liquid"):
    return role, title, values, registry(of), phase


def data_set(*columns, compounds=(2, 1), phases=("Liquid",)):
    text = "".join(f"<Component>{registry(number)}</Component>" for number in compounds)
    text += "".join(f"<PhaseID><ePhase>{phase}</ePhase></PhaseID>" for phase in phases)
    rows = [""] * max(len(column[2]) for column in columns)
    for number, (role, title, values, owner, phase) in enumerate(columns, 1):
        short = {"Variable": "Var", "Property": "Prop"}.get(role, role)
        label = f"<n{short}Number>{number}</n{short}Number>"
        name = f"<{role}ID><{role}Type><eAny>{title}</eAny></{role}Type>{owner}</{role}ID>"
        if role == "Property":
            name = f"<PropertyGroup><Any><ePropName>{title}</ePropName></Any></PropertyGroup>"
            name = f"<Property-MethodID>{name}{owner}</Property-MethodID>"
        name += f"<{short}PhaseID><e{short}Phase>{phase}</e{short}Phase></{short}PhaseID>"
        for index, value in enumerate(values):
            value = f"<n{short}Value>{value}</n{short}Value>"
            if role == "Constraint":
                name += value
            else:
                rows[index] += f"<{role}Value>{label}{value}</{role}Value>"
        text += f"<{role}>{label}{name}</{role}>"
    text += "".join(f"<NumValues>{row}</NumValues>" for row in rows)
    return f"<PureOrMixtureData>{text}</PureOrMixtureData>"


def densities(fraction=None, density=None, **options):
    return data_set(
        series("Variable", P, 100, 2000),
        series("Constraint", T, 100),
        fraction or series("Constraint", X, 0.25, of=1),
        density or series("Property", RHO, 700, 770),
        **options,
    )


def equilibria(*columns):
    return data_set(*columns, phases=("Liquid", "Gas"))


@pytest.fixture
def read(tmp_path):
    def read(*sets, molar_masses=MASSES, **options):
        compounds = "".join(
            f"<Compound>{registry(number)}<sCommonName>{name}</sCommonName>"
            f"<sFormulaMolec>{formula}</sFormulaMolec></Compound>"
            for number, (name, formula) in enumerate(COMPOUNDS, 1)
        )
        root = '<DataReport xmlns="http://www.iupac.org/namespaces/ThermoML">'
        (tmp_path / "data.xml").write_text(f"{root}{compounds}{''.join(sets)}</DataReport>")
        return read_measurements(tmp_path / "data.xml", molar_masses, **options)

    return read


EXPECTED = [[100, 1e5, 0.25, 10000], [100, 2e6, 0.25, 11000]]


@pytest.mark.parametrize("role", ["Variable", "Constraint", "Property"])
@pytest.mark.parametrize(
    ("title", "of", "value"), [(X, 1, 0.25), (X, 2, 0.75), (W, 1, 1 / 7), (W, 2, 6 / 7)]
)
def test_composition_in_every_form(read, role, title, of, value):
    values = [value] if role == "Constraint" else [value, value]
    assert_allclose(read(densities(series(role, title, *values, of=of))), EXPECTED)


@pytest.mark.parametrize(
    "density",
    [
        series("Property", "Amount density, mol/m3", 10000, 11000),
        series("Variable", "Molar volume, m3/mol", 1 / 10000, 1 / 11000),
        series("Property", "Specific volume, m3/kg", 1 / 700, 1 / 770),
    ],
)
def test_density_in_every_form(read, density):
    assert_allclose(read(densities(density=density)), EXPECTED)


def test_names_and_formulas(read):
    table = read(densities(), molar_masses=None)
    assert table.attrs["components"] == ("argon", "methane")
    assert table.attrs["molar_masses"] == pytest.approx((39.95, 16.04), abs=0.01)
    swapped = read(densities(), molar_masses=None, system=("CH4", "Argon"))
    assert_allclose(swapped, table.assign(x1=0.75))


def test_trace_and_pure_components(read):
    state = [series("Variable", T, 90), series("Variable", P, 100), series("Property", RHO, 800)]
    pure = [data_set(*state, compounds=[number]) for number in (1, 2, 3)]
    table = read(densities(series("Constraint", X, 1e-9, of=1)), *pure)
    assert table.x1.tolist() == [1e-9, 1e-9, 1, 0]
    assert_allclose(table.rho[2:], [20000, 10000])


def test_several_systems_are_listed(read):
    sets = densities(), densities(compounds=(1, 3))
    choices = "Choose from: 'argon' \\+ 'methane'; 'argon' \\+ 'nitrogen'"
    for system in (None, ("argon", "water")):
        with pytest.raises(FileFormatError, match=choices):
            read(*sets, system=system)
    assert_allclose(read(*sets, system=("argon", "nitrogen")), EXPECTED)


ISOTHERM = series("Constraint", T, 100)
PRESSURES = equilibria(
    ISOTHERM, series("Variable", X, 0.1, 0.3, of=1), series("Property", BUBBLE, 100, 200)
)
VAPOUR = series("Property", X, 0.7, 0.5, of=1, phase="Gas")


@pytest.mark.parametrize(
    "shared", [series("Variable", X, 0.7, 0.9, of=2), series("Variable", P, 200, 100)]
)
def test_tie_lines_are_joined_by_state_not_by_position(read, shared):
    table = read(PRESSURES, equilibria(ISOTHERM, shared, VAPOUR))
    assert_allclose(table, [[100, 1e5, 0.1, 0.5], [100, 2e5, 0.3, 0.7]])


def test_what_is_left_out_is_reported(read):
    vapour = series("Property", X, 0.5, of=1, phase="Gas")
    one = equilibria(ISOTHERM, series("Variable", P, 100), vapour)
    with pytest.warns(MixlibWarning, match="1 of 2 tie lines, which lack y1"):
        assert len(read(PRESSURES, one)) == 1
    with pytest.warns(MixlibWarning, match="kind=.bubble points"):
        assert_allclose(read(PRESSURES, densities()), EXPECTED)
    table = read(PRESSURES, one, densities(), kind="bubble points")
    assert_allclose(table, [[100, 1e5, 0.1], [100, 2e5, 0.3]])


def test_a_supercritical_vapour(read):
    sets = PRESSURES, equilibria(ISOTHERM, series("Variable", P, 100, 200), VAPOUR)
    fluid = [text.replace("Gas", "Fluid (supercritical or subcritical phases)") for text in sets]
    assert_allclose(read(*fluid), [[100, 1e5, 0.1, 0.7], [100, 2e5, 0.3, 0.5]])


def test_refusals(read):
    with pytest.raises(FileFormatError, match="data set 1, row 2, Mass density.*'-1'"):
        read(densities(density=series("Property", RHO, 700, -1)))
    with pytest.raises(FileFormatError, match="holds: Viscosity"):
        read(densities(density=series("Property", "Viscosity, Pa*s", 1, 2)))
    with pytest.raises(FileFormatError, match="mole or mass fraction"):
        read(densities(series("Constraint", "Volume fraction", 0.5, of=1)))
    with pytest.raises(FileFormatError, match="no densities of argon"):
        read(PRESSURES, kind="densities")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('<!DOCTYPE a [<!ENTITY b "c">]><DataReport>&b;</DataReport>', "unsafe"),
        ("<DataReport><Compound>", "damaged"),
        ("<html></html>", "not ThermoML"),
    ],
)
def test_other_xml(tmp_path, text, message):
    (tmp_path / "data.xml").write_text(text)
    with pytest.raises(FileFormatError, match=message):
        read_measurements(tmp_path / "data.xml")


@pytest.mark.parametrize(
    ("name", "system", "mixed", "pure"),
    [
        ("s10765-012-1370-2", None, 281, 0),
        ("j.tca.2008.07.011", None, 270, 0),
        ("s10765-007-0259-y", None, 80, 16),
        ("j.fluid.2006.10.021", ("CO2", "R124"), 22, 0),
        ("je8006138", ("cyclohexane", "tris(2-ethylhexyl) phosphate"), 33, 6),
    ],
)
def test_archive_files_are_read_whole(outside, name, system, mixed, pure):
    assert len(read_measurements(outside / f"thermoml/{name}.xml", system=system)) == mixed + pure


@pytest.mark.parametrize(
    ("name", "copy", "system"),
    [
        ("j.tca.2015.06.017", "rho_heptane_1chlorobutane", ("heptane", "1-chlorobutane")),
        ("j.fluid.2006.10.021", "vle_co2_r123", ("carbon dioxide", "R123")),
    ],
)
def test_archive_files_agree_with_tables_made_from_them(outside, name, copy, system):
    table = read_measurements(outside / f"thermoml/{name}.xml", system=system)
    other = read_measurements(outside / f"measured/{copy}.csv", table.attrs["molar_masses"], system)
    assert_allclose(*(each.round(6).sort_values(list(table)) for each in (table, other)))


def test_archive_file_without_densities(outside):
    with pytest.raises(FileFormatError, match="holds: Excess molar enthalpy"):
        read_measurements(outside / "thermoml/j.tca.2005.11.041.xml")
