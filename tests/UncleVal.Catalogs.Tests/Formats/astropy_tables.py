"""Astropy as an independent writer and reader of tables.

  write FOLDER          writes one table with many types in each format
  read FOLDER FILE...   writes what astropy reads in each file to FOLDER/<file name>.json

In the JSON, reals are {"real": text}, a masked value or NaN is null, and arrays are flat.
"""
import io
import json
import re
import sys
import warnings
from pathlib import Path

import numpy as np
from astropy.io import fits, votable
from astropy.table import MaskedColumn, Table

warnings.simplefilter("ignore")


def ragged(rows, dtype, array=np.array):
    cells = np.empty(len(rows), dtype=object)
    cells[:] = [array(row, dtype=dtype) for row in rows]
    return cells


def write(folder):
    table = Table()
    table["id"] = np.array([611000000000000001, -2**63 + 1, 2**63 - 1])
    table["short"] = MaskedColumn([1, 2, -3], mask=[False, True, False], dtype="i2", fill_value=-99)
    table["flux"] = MaskedColumn([0.1, np.inf, 3], mask=[False, False, True], dtype="f4", unit="nJy")
    table["mjd"] = [60650.17912777782, -1e-300, np.nan]
    table["flag"] = [True, False, True]
    table["name"] = ['a "b", c', "007", "#x  y"]
    table["grid"] = np.arange(12.0).reshape(3, 2, 2)
    table["curve"] = ragged(
        [[1.5, 2.5], [], [3.5]], "f8", lambda row, dtype: np.ma.array(row, dtype=dtype, mask=[False] * len(row))
    )
    document = votable.from_table(table)
    document.get_first_table().get_field_by_id("short").values.null = -99
    for form in ["tabledata", "binary", "binary2"]:
        document.to_xml(f"{folder}/{form}.vot", tabledata_format=form)

    table["curve"] = ragged([[1.5, 2.5], [], [3.5]], "f8")
    table["u32"] = np.array([0, 1, 2**32 - 1], dtype="u4")
    table["u64"] = np.array([0, 1, 2**63 - 1], dtype="u8")
    table["hash"] = np.array([0, 2**63, 2**64 - 1], dtype="u8")
    table.write(f"{folder}/space.ecsv")
    table.write(f"{folder}/comma.ecsv", delimiter=",")

    table["z"] = np.array([1 + 2j, 3, -4j])
    table["tags"] = [["ab", "c"], ["d", "ef"], ["g", "h"]]
    del table["curve"]
    plain = fits.table_to_hdu(table)
    images = [fits.PrimaryHDU(np.zeros((40, 50), "i2")), fits.ImageHDU(np.ones(7))]
    fits.HDUList([*images, plain]).writeto(f"{folder}/table.fits.gz")
    scaled = fits.BinTableHDU.from_columns([
        fits.Column("bits", "11X", array=np.arange(33).reshape(3, 11) % 3 == 0),
        fits.Column("scaled", "I", array=[1, 2, 3]),
        fits.Column("curve", "PD()", array=ragged([[1.5, 2.5], [], [3.5]], "f8")),
        fits.Column("far", "QJ()", array=ragged([[1], [2, 3], []], "i4")),
    ])
    scaled.writeto(f"{folder}/scaled.fits")
    fits.setval(f"{folder}/scaled.fits", "TSCAL2", value=0.25, ext=1)
    fits.setval(f"{folder}/scaled.fits", "TZERO2", value=10.5, ext=1)


def flat(cell):
    if cell is np.ma.masked:
        return [None]
    if isinstance(cell, np.ndarray):
        return [value for item in (cell if cell.ndim else [cell[()]]) for value in flat(item)]
    if isinstance(cell, (complex, np.complexfloating)):
        return flat(cell.real) + flat(cell.imag)
    if isinstance(cell, (float, np.floating)):
        return [None if np.isnan(cell) else {"real": json.dumps(float(cell))}]
    if isinstance(cell, (bytes, str)):
        return [(cell.decode() if isinstance(cell, bytes) else str(cell)).rstrip() or None]
    return [cell.item() if isinstance(cell, np.generic) else cell]


def read(path):
    if ".fits" in path:
        with fits.open(path) as hdus:
            hdu = next(hdu for hdu in hdus if isinstance(hdu, fits.BinTableHDU))
            return [(c.name, c.unit, [np.ma.masked if c.null is not None and cell == c.null else np.array(cell)
                                      for cell in hdu.data[c.name]])
                    for c in hdu.columns]
    if path.endswith((".vot", ".xml")):
        # Older astropy takes a bounded length such as "7*" for a fixed one. The bytes are those of "*".
        content = re.sub(rb'arraysize="\d+\*"', b'arraysize="*"', Path(path).read_bytes())
        table = votable.parse(io.BytesIO(content)).get_first_table()
        return [(f.name, f.unit, table.array[key]) for f, key in zip(table.fields, table.array.dtype.names)]
    table = Table.read(path, format="ascii.ecsv" if ".ecsv" in path else "ascii.csv")
    return [(name, table[name].unit, table[name]) for name in table.colnames]


if sys.argv[1] == "write":
    write(sys.argv[2])
else:
    for path in sys.argv[3:]:
        columns = [
            {"name": name, "unit": str(unit or "").strip(), "cells": [flat(cell) for cell in cells]}
            for name, unit, cells in read(path)
        ]
        Path(sys.argv[2], Path(path).name + ".json").write_text(json.dumps(columns))
