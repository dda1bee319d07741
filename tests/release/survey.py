"""What a release offers and answers, as JSON. Run with that release installed: python survey.py RECORD.json"""

import inspect
import json
import sys
import warnings

import numpy as np
import typer

import fastsol as fs
from fastsol import cli
from fastsol.io.sweeps import sweep_file
from fastsol.models import registry

_IN_CO2 = ("naphthalene", "CO2", [290, 308, 328, 345], [2e6, 1e7, 3e7])
_IN_LIQUID = ([170, 280, 330, 360], [1e3, 1e5])
_IN_WATER = ([280, 350, 500, 660], [1e5, 1e7, 9e7])
# Each call names its model and parameters, so that no change of a default touches it.
CALLS = [
    ("solubility", ("ammonia", "water", [280, 330, 370], [5e4, 5e5, 5e6]), {"model": "lir", "k12": -0.1}),
    ("solubility", ("N2", "benzene", [300, 350], [1e6, 2e7]), {"model": "lir", "k12": 0.1, "mixing": "one-fluid"}),
    ("henry", ("CO2", "benzene", [290, 350]), {"model": "lir", "k12": 0.05, "derivatives": ["T", "k12"]}),
    *(
        ("solubility", ("CO2", "N2", [140, 190, 230], [5e5, 5e6, 2e7]), {"model": "virial", "k12": 0.01, "form": form})
        for form in ("volume", "pressure", "dilute")
    ),
    ("solubility", _IN_CO2, {"model": "peng-robinson", "k12": 0.095, "derivatives": ["T", "P", "solute.Tc"]}),
    ("solubility", _IN_CO2, {"model": "peng-robinson", "k12": 0.1, "solute_phase": "fluid", "kappa": 1978}),
    (
        "solubility",
        ("CO2", "decane", [260, 344, 500, 640], [1e4, 3e6, 1.2e7, 2e7]),
        {"model": "peng-robinson", "k12": 0.1},
    ),
    ("henry", ("O2", "ethanol", [250, 298.15, 520]), {"model": "peng-robinson", "k12": 0.2, "k12_slope": 1e-4}),
    ("solubility", ("methane", "water", *_IN_WATER), {"model": "association", "k_set": "printed"}),
    ("henry", ("argon", "water", [300, 450]), {"model": "association", "k12": 0.3}),
    ("solubility", ("CO2", "water", *_IN_WATER), {"model": "iapws", "gas_fraction": 0.5}),
    ("henry", ("O2", "water", [280, 350, 600]), {"model": "iapws"}),
    ("solubility", ("naphthalene", "toluene", *_IN_LIQUID), {"model": "ideal", "delta_Cp": 10.0}),
    ("solubility", ("naphthalene", "hexane", *_IN_LIQUID), {"model": "hildebrand", "l12": 0.01}),
    ("solubility", ("naphthalene", "ethanol", *_IN_LIQUID), {"model": "hansen", "l12": 0.0}),
    ("solubility", ("naphthalene", "ethanol", *_IN_LIQUID), {"model": "unifac", "margules": 0.1}),
    ("miscibility", ("methanol", "hexane", [270, 400]), {"model": "unifac", "margules": 0.0}),
    ("solubility", ("naphthalene", "benzene", [280, 298.15, 330]), {"model": "talaat"}),
    ("miscibility", ("ethanol", "water", 298.15), {"model": "talaat"}),
    ("solubility", _IN_CO2, {"model": "chrastil", "a": -12.0, "b": -4500.0, "c": 3.3}),
    ("solubility", _IN_CO2, {"model": "bartle", "a": 26.0, "b": -8000.0, "c": 0.008}),
    ("solubility", _IN_CO2, {"model": "mendez-santiago-teja", "a": -9800.0, "b": 26.0, "c": 2.5}),
    ("lir.state", ("ammonia", "water", 300, 1e6, [0.1, 0.5]), {"k12": -0.1}),
    ("lir.pure", ("water", [300, 350], 1e6), {}),
    ("lir.quartic", ("ammonia", "water", [300, 350]), {"k12": 0.02}),
    ("virial.coefficients", ("CO2", "N2", [150, 300]), {"k12": 0.02}),
    ("association.saturation", ([300, 500],), {}),
    ("association.chains", (300, 3), {}),
    ("association.state", ("methane", 350, 5.4e4, [0.0, 0.01]), {"k12": 0.3}),
    ("association.binary", (350, 1e4, 0.3), {"a_A": 0.2, "b_A": 2e-5, "a_B": 0.3, "b_B": 1e-5, "K_B": 1e-6}),
]


def public(name):
    found = fs
    for part in name.split("."):
        found = getattr(found, part)
    return found


def arguments_of(function):
    """Each argument as its name, its kind and its default."""
    return [
        [parameter.name, parameter.kind.name, None if parameter.default is parameter.empty else repr(parameter.default)]
        for parameter in inspect.signature(function).parameters.values()
    ]


def interface():
    names = [name for name in fs.__all__ if not name.startswith("_")]
    names += [f"{name}.{inner}" for name in names for inner in getattr(public(name), "__all__", ())]
    classes = {name: public(name) for name in ("Fit", "Substance")}
    names += [f"{name}.{key}" for name, kind in classes.items() for key in vars(kind) if not key.startswith("_")]
    return {
        "names": names,
        "fields": {
            name: [key for key in kind.__dataclass_fields__ if not key.startswith("_")]
            for name, kind in classes.items()
        },
        "calls": {name: arguments_of(public(name)) for name in names if inspect.isfunction(public(name))},
        "flags": {
            name: [flag for parameter in command.params for flag in parameter.opts]
            for name, command in typer.main.get_command(cli.app).commands.items()
        },
        "sweep keys": {"top": list(sweep_file._KEYS), "plot": list(sweep_file._PLOT_KEYS)},
        "parameters": {name: [entry.name for entry in registry.get(name).parameters] for name in registry.MODELS},
        "constants": [name for name in dir(fs.substance("CO2")) if not name.startswith("_")],
    }


def answer(name, arguments, keywords):
    with warnings.catch_warnings(action="ignore", category=fs.FastsolWarning):
        result = public(name)(*arguments, **keywords)
    variables = {
        key: {"dims": variable.dims, "units": variable.attrs.get("units"), "values": np.ravel(variable).tolist()}
        for key, variable in result.variables.items()
    }
    return {"call": [name, arguments, keywords], "variables": variables, "attributes": list(result.attrs)}


if __name__ == "__main__":
    lines = ",\n".join(json.dumps(answer(*call)) for call in CALLS)
    with open(sys.argv[1], "w", encoding="utf-8") as file:
        file.write(f'{{"interface": {json.dumps(interface())},\n"answers": [\n{lines}\n]}}\n')
