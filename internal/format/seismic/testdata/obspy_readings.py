"""Prints, as JSON, how ObsPy reads each of its own test files of MiniSEED, SAC and Fairfield's SEG-D."""

import json
import sys
import warnings
from pathlib import Path

import numpy as np
import obspy


def reading(file: Path, kind: str) -> list[dict[str, object]] | None:
    try:
        stream = obspy.read(str(file), format=kind)
    except Exception:  # many of the files are damaged on purpose
        return None
    if any(len(trace) == 0 for trace in stream):  # ObsPy splits a trace at an empty record, though there is no gap
        stream.merge(-1)
    traces: list[dict[str, object]] = []
    for trace in stream:
        if trace.data.dtype.kind in "if" and len(trace.data) and trace.stats.sampling_rate > 0:
            samples = np.nan_to_num(trace.data.astype(float))
            traces.append({
                "Start": trace.stats.starttime.ns // 1000,
                "Interval": trace.stats.delta,
                "Samples": len(samples),
                "Checksum": float(samples @ (1 + np.arange(len(samples)) % 7)),
            })
    return traces or None


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    root = Path(obspy.__file__).parent / "io"
    files = [(file, kind) for kind in ("MSEED", "SAC", "RG16") for file in sorted((root / kind.lower() / "tests" / "data").rglob("*"))]
    json.dump({str(file): traces for file, kind in files if (traces := reading(file, kind))}, sys.stdout)
