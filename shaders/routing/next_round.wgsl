// Sizes the next round's dispatch to the front. An empty front means the fixed point is reached.

@group(0) @binding(4) var<storage, read_write> this_round: Round;

@compute @workgroup_size(1)
fn main() {
    let tiles = atomicExchange(&front.length, 0u);
    let rows = (tiles + ROUND_WIDTH - 1u) / ROUND_WIDTH;
    this_round = Round(min(tiles, ROUND_WIDTH), rows, 1u, this_round.number + 1u, tiles);
}
