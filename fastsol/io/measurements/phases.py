"""Rows of two phases, joined into points with the solvent-rich phase as x and the other as x_other."""

import numpy as np
import pandas as pd

from fastsol.io.measurements.records import AMOUNT, GAS, LIQUID, ONE_OF_TWO_LIQUIDS, Records

_RICHEST = 0.6  # a lone liquid with more solute than this is the solute's own phase


def _state(rows: pd.DataFrame) -> pd.MultiIndex:
    """Each row's conditions, and which repeat of them it is."""
    conditions = rows[["T", "P", *(name for name in rows if name.startswith(AMOUNT))]].fillna(-1.0)
    repeat = conditions.groupby(list(conditions)).cumcount()
    return pd.MultiIndex.from_frame(conditions.assign(repeat=repeat))


def _joined(own: pd.DataFrame, other: pd.DataFrame, records: Records) -> pd.DataFrame:
    partners = _state(other).get_indexer(_state(own))
    records.leave_out("of the other phase alone", *other["place"][~np.isin(np.arange(len(other)), partners)])
    return own.assign(other=np.where(partners < 0, own["other"], np.append(other["x"], np.nan)[partners]))


def _of_system(rows: pd.DataFrame, records: Records) -> pd.DataFrame:
    liquids = rows[rows["phase"] == ONE_OF_TWO_LIQUIDS]
    if len(liquids):
        # The border lies between the two branches where both were measured at one state.
        both = liquids.groupby([liquids["T"], liquids["P"].fillna(-1.0)])["x"].agg(["min", "max"])
        both = both[both["max"] - both["min"] > 0.05]
        rich = liquids["x"] > ((both["min"].max() + both["max"].min()) / 2 if len(both) else _RICHEST)
        rest = rows[rows["phase"] != ONE_OF_TWO_LIQUIDS]
        rows = pd.concat([rest, _joined(liquids[~rich], liquids[rich], records).assign(phase="")])
    if (rows["phase"] == LIQUID).any() and (gas := rows["phase"] == GAS).any():
        return _joined(rows[~gas], rows[gas], records)
    return rows


def join(frame: pd.DataFrame, records: Records) -> pd.DataFrame:
    if "x" not in frame or not (frame["phase"] != "").any():
        return frame
    systems = frame.groupby(["solute", "solvent"], sort=False)
    return pd.concat([_of_system(rows, records) for _, rows in systems]).sort_index()
