// Counts the people around each bottleneck, from the occupancy layer.

@group(0) @binding(0) var<uniform> zone_count: u32;
@group(0) @binding(1) var<storage, read> zone_ends: array<u32>;
@group(0) @binding(2) var<storage, read> zone_cells: array<Cell>;
@group(0) @binding(3) var<storage, read> occupancy: array<u32>;
@group(0) @binding(4) var<storage, read_write> headcounts: array<u32>;

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    let zone = thread.x;
    if zone >= zone_count {
        return;
    }
    var count = 0u;
    for (var index = select(zone_ends[max(zone, 1u) - 1u], 0u, zone == 0u); index < zone_ends[zone]; index++) {
        let cell = zone_cells[index];
        count += (occupancy[cell / 32u] >> (cell % 32u)) & 1u;
    }
    headcounts[zone] = count;
}
