"""Prints what PedPy makes of a run. Arguments: the database, the text file, and a line's ends."""

import json
import pathlib
import sys

import pedpy

database, text = map(pathlib.Path, sys.argv[1:3])
x0, y0, x1, y1 = map(float, sys.argv[3:])
line = pedpy.MeasurementLine([(x0, y0), (x1, y1)])
area = pedpy.load_walkable_area_from_jupedsim_sqlite(trajectory_file=database)


def describe(trajectories):
    _, crossings = pedpy.compute_n_t(traj_data=trajectories, measurement_line=line)
    return {
        "is_valid": bool(pedpy.is_trajectory_valid(traj_data=trajectories, walkable_area=area)),
        "fps": trajectories.frame_rate,
        "people": int(trajectories.data.id.nunique()),
        "count": len(crossings),
        "first_s": crossings.frame.min() / trajectories.frame_rate if len(crossings) else None,
        "last_s": crossings.frame.max() / trajectories.frame_rate if len(crossings) else None,
    }


formats = [
    pedpy.load_trajectory_from_jupedsim_sqlite(trajectory_file=database),
    pedpy.load_trajectory_from_txt(trajectory_file=text),
]
print(json.dumps({"area": area.area, "formats": [describe(it) for it in formats]}))
