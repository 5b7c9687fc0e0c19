"""Opens model.vtr or model.vts with VTK and the .npz files with NumPy, in the folder named on the command line.

Prints, as JSON, the greatest difference of each array, matching the nodes by their coordinates.
"""

import json
import sys
from pathlib import Path

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLRectilinearGridReader, vtkXMLStructuredGridReader


def compare(folder: Path) -> dict[str, object]:
    [file] = folder.glob("model.vt?")
    reader = vtkXMLRectilinearGridReader() if file.suffix == ".vtr" else vtkXMLStructuredGridReader()
    reader.SetFileName(str(file))
    reader.Update()
    grid = reader.GetOutput()
    model, target = np.load(folder / "model.npz"), np.load(folder / "target.npz")
    places = [grid.GetPoint(n) for n in range(grid.GetNumberOfPoints())]
    xs, ys, depths = (model[axis].tolist() for axis in ("x", "y", "depth"))
    tops = model["elevation"] if "elevation" in model else np.zeros((len(ys), len(xs)))
    rows, columns = [ys.index(y) for _, y, _ in places], [xs.index(x) for x, _, _ in places]
    misses = np.abs((tops[rows, columns] - np.array(places)[:, 2])[:, None] - depths)
    assert misses.min(axis=1).max() < 1e-12, "a point lies at none of the model's depths"
    nodes = misses.argmin(axis=1), rows, columns
    data = grid.GetPointData()
    differences: dict[str, float] = {}
    for k in range(data.GetNumberOfArrays()):
        name = data.GetArrayName(k)
        stored = target[name.removeprefix("target_")] if name.startswith("target_") else model[name]
        differences[name] = float(np.abs(vtk_to_numpy(data.GetArray(k)) - stored[nodes]).max())
    return {
        "Nodes": len(set(places)),
        "Corners": [places[0], places[-1]],
        "Shown": data.GetScalars().GetName(),
        "Differences": differences,
        "FirstVs": float(model["vs"][0, 0, 0]),
    }


if __name__ == "__main__":
    json.dump(compare(Path(sys.argv[1])), sys.stdout)
