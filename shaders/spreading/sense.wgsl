// Everyone finds the way down the density of the blocks around. Twin of `spread` in spreading/cpu.rs.

// The counts and the flow of each BlockTally, which one load then fetches.
@group(0) @binding(5) var<storage, read> block_tallies: array<vec2<i32>>;

fn tally_at(around: Neighborhood, direction: Direction) -> vec2<i32> {
    let block = neighbor(around.block, direction, rules.block_columns);
    return block_tallies[select(0u, block, has(around.joints, direction))];
}

fn divide_both(vector: vec2<i32>, divisor: i32) -> vec2<i32> {
    return vec2(divide(vector.x, u32(divisor)), divide(vector.y, u32(divisor)));
}

// In 256ths: what a step of one cell in x and in y is worth, for the way down the density.
fn thinning_at(cell: Cell) -> vec2<i32> {
    let around = neighborhood_of(cell);
    let south_west = tally_at(around, 0u);
    let south_east = tally_at(around, 2u);
    let north_west = tally_at(around, 6u);
    let north_east = tally_at(around, 8u);
    let west = tally_at(around, 3u);
    let east = tally_at(around, 5u);
    let south = south_west + tally_at(around, 1u) + south_east;
    let north = north_west + tally_at(around, 7u) + north_east;
    let whole = south + west + tally_at(around, STAY) + east + north;

    // In each of these, x is of the people and y of the cells.
    let to_west = unpack_halves(south_west.x + west.x + north_west.x);
    let to_east = unpack_halves(south_east.x + east.x + north_east.x);
    let to_south = unpack_halves(south.x);
    let to_north = unpack_halves(north.x);
    let cells = unpack_halves(whole.x).y;
    let others = unpack_halves(whole.x).x - 1;
    if others <= 0 {
        return vec2(0);
    }
    let floor_moment = vec2(to_east.y - to_west.y, to_north.y - to_south.y);
    let people_moment = vec2(to_east.x - to_west.x, to_north.x - to_south.x);
    let squares = vec2(to_east.y + to_west.y, to_north.y + to_south.y);
    let product = unpack_halves(south_west.x + north_east.x - south_east.x - north_west.x).y;

    // Least squares, with variances in 256ths. The added tenth damps the slope across a narrow passage.
    let scale = i32((1u << 24u) / u32(cells * cells));
    let variance = (((cells * squares - floor_moment * floor_moment) * scale) >> vec2(16u)) + 26;
    let covariance = ((cells * product - floor_moment.x * floor_moment.y) * scale) >> 16u;
    let trend = ((cells * people_moment - others * floor_moment) * scale) >> vec2(14u);
    let determinant = variance.x * variance.y - covariance * covariance;
    let slope = divide_both((variance.yx * trend - covariance * trend.yx) * 256, determinant);

    let density = min(u32(others) * rules.density_scale / u32(cells), DENSEST);
    let flow = unpack_halves(whole.y);
    let accord = u32(dot(flow, flow)) / u32((others + 1) * (others + 1));
    let willingness = min((accord - min(accord, LEAST_ACCORD)) * 5u / 2u, 256u);
    let strength = (density * rules.spreading * willingness) >> 12u;
    return clamp(divide_both(-clamp(slope, vec2(-4096), vec2(4096)) * i32(strength), 256), vec2(-8191), vec2(8191));
}

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    let id = thread.x;
    if id < rules.people * clock.running && is_inside(id) {
        let found = thinning_at(people[id].cell);
        people[id].thinning = pack_halves(divide_both(unpack_halves(people[id].thinning) + found, 2));
    }
}
