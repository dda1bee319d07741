from pathlib import Path

SMILES = ("--smiles", "CCC(=O)Nc1ccc(O)cc1F")


def test_it_passes_over_what_has_been_measured(command):
    Path("runs.csv").write_text("solvent,T (K),x\nethanol,298.15,0.05\n", encoding="utf-8")
    printed = command("suggest", "compound 7", "methanol,ethanol", "toluene", *SMILES, "--anchors", "runs.csv", "-n", 1)
    assert printed.split() == ["toluene"]
    assert len(command("suggest", "ibuprofen", "-T", "30 degC").splitlines()) == 3
    assert "inorganic" in command("suggest", "NaCl", code=1)
