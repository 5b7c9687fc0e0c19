"""Print internal/format/epsg/units.txt from PROJ's database: epsg.py /usr/share/proj/proj.db"""

import sqlite3
import sys

UNITS = """
select cast(crs.code as int), unit.name from projected_crs crs
join axis on axis.coordinate_system_auth_name = crs.coordinate_system_auth_name
    and axis.coordinate_system_code = crs.coordinate_system_code and axis.coordinate_system_order = 1
join unit_of_measure unit on unit.auth_name = axis.uom_auth_name and unit.code = axis.uom_code
where crs.auth_name = 'EPSG'
union select cast(code as int), 'not projected' from crs_view where auth_name = 'EPSG' and type != 'projected'
order by 1
"""


def main(path: str) -> None:
    database = sqlite3.connect(path)
    (version,) = database.execute("select value from metadata where key = 'EPSG.VERSION'").fetchone()
    print(f"# Written by hack/epsg.py from IOGP's EPSG dataset, {version}. A code that is not listed is taken to be in metres.")
    runs: dict[str, list[list[int]]] = {"feet": [], "other": []}
    for code, unit in database.execute(UNITS):
        if "metre" in unit.split():
            continue
        kind = runs["feet" if "foot" in unit else "other"]
        if kind and kind[-1][1] == code - 1:
            kind[-1][1] = code
        else:
            kind.append([code, code])
    for name, kind in runs.items():
        print(name, *(f"{first}-{last}" for first, last in kind))


if __name__ == "__main__":
    main(sys.argv[1])
