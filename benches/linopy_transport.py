"""Times linopy on the dense transportation model, from arrays to its sparse matrix. Needs `pip install linopy`."""

import time

import linopy
import numpy as np
import pandas as pd
import xarray as xr

SIZE = 1000


def build(capacity: xr.DataArray, demand: xr.DataArray, cost: xr.DataArray) -> int:
    model = linopy.Model()
    ship = model.add_variables(lower=0, coords=cost.coords, name="ship")
    model.add_objective((cost * ship).sum())
    model.add_constraints(ship.sum("market") <= capacity, name="supply")
    model.add_constraints(ship.sum("plant") >= demand, name="meet")
    matrix = model.matrices.A
    return 0 if matrix is None else int(matrix.tocsc().nnz)


def main() -> None:
    random = np.random.default_rng(1)
    plants, markets = (pd.Index([f"{name} {i}" for i in range(SIZE)], name=name) for name in ("plant", "market"))
    axes = ([plants], [markets], [plants, markets])
    tables = [xr.DataArray(random.uniform(1, 100, [SIZE] * len(coords)), coords=coords) for coords in axes]
    seconds = []
    for _ in range(5):
        start = time.perf_counter()
        nonzeros = build(*tables)
        seconds.append(time.perf_counter() - start)
    print(f"transportation by linopy {linopy.__version__}: {1e3 * min(seconds):.1f} ms, {nonzeros} nonzeros")


if __name__ == "__main__":
    main()
