// Sets each cell's slowness from the troughs, the queues and the smoke.

@group(0) @binding(0) var<uniform> rules: Rules;
@group(0) @binding(1) var<uniform> weighing: Weighing;
@group(0) @binding(3) var<storage, read> waits: array<u32>;
@group(0) @binding(4) var<storage, read_write> queues: array<u32>;
@group(0) @binding(5) var<storage, read_write> slowness: array<u32>;
// How many cells have another slowness than in the store. Past the most that are mended, it is only known to be more.
@group(0) @binding(6) var<storage, read_write> changed_cells: atomic<u32>;

// Over the blocks around a cell or, without any, over the cells within a step. So no queue reaches
// through a wall. Blocks are wider than a corridor's lanes, or everyone would head for the quickest lane.
fn mean_wait(cell: Cell, steps: u32) -> u32 {
    var total = 0u;
    var cells = 0u;
    if uses(ANY_ANGLE) {
        let around = neighborhood_of(cell);
        for (var rest = around.joints; rest != 0u; rest &= rest - 1u) {
            let block = neighbor(around.block, firstTrailingBit(rest), rules.block_columns);
            total += waits[block];
            cells += word_at(sections.block_floors + block);
        }
        return (total / max(cells, 1u)) << BLOCK_WAIT_SHIFT;
    }
    for (var rest = steps | (1u << STAY); rest != 0u; rest &= rest - 1u) {
        total += waits[neighbor(cell, firstTrailingBit(rest), rules.width)];
        cells++;
    }
    return total / cells;
}

fn smoothed_queue(cell: Cell, steps: u32) -> u32 {
    if weighing.surveys > 0u {
        let wait = mean_wait(cell, steps) / weighing.surveys;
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
        queue = smoothed_queue(cell, steps_of(ground)) * (1u - properties_of(ground).in_stairwell);
    }
    let trough = trough_at(cell, HAZARDS);
    var danger = depth_of(trough) * weighing.hazard_weight / NAT;
    if uses(SMOKE) {
        danger += air_at(cell).slowness;
    }
    slowness[cell] = min(queue + danger, SLOWEST) | (trough & weighing.hazard_flags);
    if slowness[cell] != slowness_at(cell) && atomicLoad(&changed_cells) <= rules.cells / MEND_SHARE {
        atomicAdd(&changed_cells, 1u);
    }
}
