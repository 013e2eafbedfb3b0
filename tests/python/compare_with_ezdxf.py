"""Draws obstacles with ezdxf, imports them with Throng, and compares the two floors.

Arguments: the binary, and the number of drawings. Prints, for each, its kind and the area by which
the floors differ over the length of the obstacle's outline: the mean distance between them.
"""

import json
import math
import random
import subprocess
import sys
import tomllib

import ezdxf
import ezdxf.path
import shapely
from ezdxf.math import Matrix44, Vec2, Vec3
from ezdxf.render import forms, trace
from ezdxf.xclip import XClip

SITE = shapely.box(-60, -60, 60, 60)


def star(rng, count=6):
    return [Vec2.from_angle(math.tau * n / count, rng.uniform(3, 5)) for n in range(count)]


def tilted(rng):
    return {"extrusion": Vec3(rng.uniform(-1, 1), rng.uniform(-1, 1), rng.choice([-1, 1]))}


def bulged(rng):
    return [(*corner, rng.uniform(-0.2, 0.5)) for corner in star(rng)]


def closed_by_a_line(block, curve):
    points = list(curve.construction_tool().flattening(1e-4))
    block.add_line(points[-1], points[0])
    return [points]


def outline(entity):
    return [list(ezdxf.path.make_path(entity).flattening(1e-4, segments=64))]


def circle(block, rng):
    return outline(block.add_circle((1, 2, rng.uniform(-3, 3)), 3, dxfattribs=tilted(rng)))


def arc(block, rng):
    start = rng.uniform(-360, 360)
    entity = block.add_arc(
        (1, 2, 3), 4, start, start + rng.uniform(90, 300), dxfattribs=tilted(rng)
    )
    block.add_line(entity.end_point, entity.start_point)
    return [list(entity.flattening(1e-4))]


def ellipse(block, rng):
    start = rng.uniform(0, math.tau)
    entity = block.add_ellipse((1, 2), (4, 1), rng.uniform(0.3, 1), start, start + 4)
    return closed_by_a_line(block, entity.transform(Matrix44.x_rotate(rng.choice([0.6, 2.8]))))


def light_polyline(block, rng):
    attributes = tilted(rng) | {"elevation": rng.uniform(-5, 5)}
    return outline(block.add_lwpolyline(bulged(rng), "xyb", close=True, dxfattribs=attributes))


def polyline(block, rng):
    attributes = tilted(rng) | {"elevation": (0, 0, rng.uniform(-5, 5))}
    return outline(block.add_polyline2d(bulged(rng), "xyb", close=True, dxfattribs=attributes))


def polyline_in_space(block, rng):
    corners = [(*it, rng.uniform(0, 3)) for it in star(rng)]
    return outline(block.add_polyline3d(corners, close=True))


def wide_polyline(block, rng):
    widths = [rng.uniform(0.2, 1) for _ in range(2)]
    corners = [(0, 0, *widths, rng.choice([-0.4, 0, 0.3])), (8, 1, 0, 0, 0)]
    entity = block.add_lwpolyline(corners, "xyseb")
    return [list(it.polygon()) for it in trace.TraceBuilder.from_polyline(entity, segments=720)]


def fit_spline(block, rng):
    entity = block.add_spline(star(rng)[:5])
    if rng.random() < 0.5:
        entity.dxf.start_tangent, entity.dxf.end_tangent = (0, 1), (1, -1)
    return closed_by_a_line(block, entity)


def control_spline(block, rng):
    weights = [rng.uniform(0.5, 2) for _ in range(6)]
    entity = block.add_rational_spline(star(rng), weights, degree=rng.choice([2, 3, 4]))
    return closed_by_a_line(block, entity)


def solid(block, rng):
    a, b, c, d = [(*it, 2) for it in star(rng, 4)]
    return outline(block.add_solid([a, b, d, c], dxfattribs=tilted(rng)))


def hatch(block, rng):
    entity = block.add_hatch(dxfattribs=tilted(rng) | {"elevation": (0, 0, rng.uniform(-3, 3))})
    edges, start, ccw = entity.paths.add_edge_path(), rng.uniform(0, 360), rng.random() < 0.5
    if rng.random() < 0.5:
        edge = edges.add_ellipse((1, 1), (4, 2), 0.4, start, start + 230, ccw)
    else:
        edge = edges.add_arc((1, 1), 4, start, start + 230, ccw)
    edges.add_line(edge.real_end_point, edge.real_start_point)
    return [list(it.flattening(1e-4, segments=64)) for it in ezdxf.path.from_hatch(entity)]


def meshes(block, rng):
    mesh = forms.cylinder(7, radius=3, top_center=(0, 0, 2)).rotate_x(rng.uniform(0.2, 1))
    rng.choice([mesh.render_polyface, mesh.render_mesh, mesh.render_3dfaces])(block)
    return [list(face) for face in mesh.faces_as_vertices()]


KINDS = [
    circle,
    arc,
    ellipse,
    light_polyline,
    polyline,
    polyline_in_space,
    wide_polyline,
    fit_spline,
    control_spline,
    solid,
    hatch,
    meshes,
]


def insert(layout, block, rng):
    attributes = {
        "layer": "jps-obstacles",
        "rotation": rng.uniform(0, 360),
        "xscale": rng.choice([-1, 1]) * rng.uniform(0.7, 1.5),
        "yscale": rng.uniform(0.7, 1.5),
        "zscale": rng.uniform(0.7, 1.5),
        "extrusion": (0, 0, rng.choice([-1, 1])),
    }
    return layout.add_blockref(block.name, (rng.uniform(-5, 5), 3, 1), dxfattribs=attributes)


def draw(kind, rng):
    """Writes the drawing, and returns its obstacle."""
    document = ezdxf.new(units=6)
    inner = document.blocks.new("inner", base_point=(rng.uniform(-2, 2), 1, 0.5))
    outer = document.blocks.new("outer")
    rings = kind(inner, rng)
    space = document.modelspace()
    space.add_lwpolyline(SITE.exterior.coords, dxfattribs={"layer": "jps-walkablearea"})
    first, second = insert(outer, inner, rng), insert(space, outer, rng)
    place = first.matrix44() @ second.matrix44()

    def region(ring):
        corners = place.transform_vertices(Vec3.generate(ring))
        return shapely.Polygon([(it.x, it.y) for it in corners]).buffer(0)

    obstacle = shapely.union_all([region(ring) for ring in rings])
    if len(inner) == 1 and kind is not meshes and rng.random() < 0.5:
        window = [(-9, -9, 0), (9, -9, 0), (9, 2, 0), (-9, 1, 0)]
        XClip(first).set_block_clipping_path(window)
        obstacle &= region(window)
    document.saveas("drawn.dxf", fmt=rng.choice(["asc", "bin"]))
    return obstacle


def read(shapes):
    def one(shape):
        if "rect" in shape:
            whole = shapely.box(*shape["rect"])
        elif "circle" in shape:
            whole = shapely.Point(shape["circle"][:2]).buffer(shape["circle"][2], 64)
        elif "line" in shape:
            whole = shapely.LineString(shape["line"]).buffer(shape["width"] / 2)
        else:
            whole = shapely.Polygon(shape["polygon"]).buffer(0)
        return whole - read(shape.get("except", []))

    return shapely.union_all([one(it) for it in (shapes if isinstance(shapes, list) else [shapes])])


binary, count = sys.argv[1], int(sys.argv[2])
found = []
for seed in range(count):
    kind = KINDS[seed % len(KINDS)]
    obstacle = draw(kind, random.Random(seed))
    command = [binary, "import", "drawn.dxf", "-o", "drawn.toml", "--standalone", "--force"]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    with open("drawn.toml", "rb") as file:
        floor = read(tomllib.load(file)["floors"][0]["walkable"])
    apart = floor.symmetric_difference(SITE - obstacle).area / max(obstacle.length, 1)
    found.append([f"{kind.__name__}, seed {seed}", apart])
print(json.dumps(found))
