// Sets each cell's slowness from the troughs and the queues.

@group(0) @binding(0) var<uniform> rules: Rules;
@group(0) @binding(1) var<uniform> weighing: Weighing;
@group(0) @binding(3) var<storage, read> waits: array<u32>;
@group(0) @binding(4) var<storage, read_write> queues: array<u32>;
@group(0) @binding(5) var<storage, read_write> slowness: array<u32>;

fn smoothed_queue(cell: Cell, steps: u32) -> u32 {
    if weighing.surveys > 0u {
        // The mean over the cells within a step, so that no queue reaches through a wall.
        var total = waits[cell];
        for (var rest = steps; rest != 0u; rest &= rest - 1u) {
            total += waits[neighbor(cell, firstTrailingBit(rest), rules.width)];
        }
        let wait = total / ((countOneBits(steps) + 1u) * weighing.surveys);
        let found = min(wait * COST_ONE * QUEUE_SCALE / weighing.free_step, SLOWEST * QUEUE_SCALE);
        queues[cell] = (queues[cell] * (FULL_UPTAKE - weighing.uptake) + found * weighing.uptake) / FULL_UPTAKE;
    }
    return queues[cell] / QUEUE_SCALE;
}

@compute @workgroup_size(TILE, TILE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    let cell = thread.y * rules.width + thread.x;
    let ground = terrain_at(cell);
    if (ground & WALKABLE) == 0u {
        return;
    }
    var queue = 0u;
    if uses(QUEUES) {
        queue = smoothed_queue(cell, steps_of(ground));
    }
    let trough = trough_at(cell, HAZARDS);
    let danger = depth_of(trough) * weighing.hazard_weight / NAT;
    slowness[cell] = min(queue + danger, SLOWEST) | (trough & weighing.hazard_flags);
}
