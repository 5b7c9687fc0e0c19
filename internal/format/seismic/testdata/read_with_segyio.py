"""Prints, as JSON, what segyio reads from the SEG-Y file named on the command line."""

import json
import sys

import segyio


def describe(path: str) -> dict[str, object]:
    field = segyio.TraceField
    with segyio.open(path, ignore_geometry=True) as file:
        return {
            "Text": bytes(file.text[0][:80]).decode().rstrip(),
            "Times": file.samples.tolist(),
            "Samples": file.trace.raw[:].tolist(),
            "Headers": [
                [header[key] for key in (field.TraceNumber, field.SourceGroupScalar, field.SourceX, field.GroupX, field.GroupY)]
                for header in file.header
            ],
        }


if __name__ == "__main__":
    json.dump(describe(sys.argv[1]), sys.stdout)
