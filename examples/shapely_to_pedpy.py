"""From Shapely to a PedPy plot: a room with a pillar before its door."""

import matplotlib.pyplot as plt
import pedpy
import shapely

import throng

room = shapely.box(0, 0, 10, 8) | shapely.box(10, 3.4, 13, 4.6)
floor = room - shapely.Point(8, 4).buffer(0.5)
scenario = throng.Scenario.build(
    walkable=floor,
    exits=[{"name": "door", "area": shapely.box(12.5, 3.4, 13, 4.6)}],
    crowds=[{"area": shapely.box(0, 0, 6, 8), "count": 60}],
)
result = throng.run(scenario, seed=5)
print(result)

trajectories = result.trajectories()
door = pedpy.MeasurementLine([(10.5, 3.4), (10.5, 4.6)])
crossed, _ = pedpy.compute_n_t(traj_data=trajectories, measurement_line=door)

_, (left, right) = plt.subplots(1, 2, figsize=(11, 4), layout="constrained")
pedpy.plot_trajectories(traj=trajectories, walkable_area=pedpy.WalkableArea(floor), axes=left)
left.set_aspect("equal")
pedpy.plot_nt(nt=crossed, axes=right)
plt.savefig("room.png")
