"""The pressure or temperature at which a binary of given composition saturates.

The boundaries of an isotherm or isobar are traced once (`seeds`, `trace`), are tested for stability, and then
serve every x on it (`points`). All work is in logarithms: t = ln(w/(1 - w)) of the solute's fraction w,
e = ln(eta/(1 - eta)) of the packing fraction, and s, the logarithm of the unknown P or T.
"""
