// The front: the tiles whose distances may still change, and so are swept in the next round.

struct Front {
    length: atomic<u32>,
    // Two lists, for even and odd rounds.
    tiles: array<u32>,
}

@group(0) @binding(2) var<storage, read_write> front: Front;
// The last round that each tile was listed for.
@group(0) @binding(3) var<storage, read_write> listed: array<atomic<u32>>;

fn list_start(round_number: u32) -> u32 {
    return (round_number & 1u) * (layer_start(extent.layers) / (TILE * TILE));
}

fn tile_at(position: vec2<u32>, layer: u32) -> u32 {
    let tiles = vec2(extent.width, extent.height) / TILE;
    return (layer * tiles.y + position.y / TILE) * tiles.x + position.x / TILE;
}

// Lists the tile around a position for a round, unless that is done already.
fn wake(position: vec2<u32>, layer: u32, round_number: u32) {
    let tile = tile_at(position, layer);
    if atomicExchange(&listed[tile], round_number) != round_number {
        front.tiles[list_start(round_number) + atomicAdd(&front.length, 1u)] = tile;
    }
}

// Lists the tiles of the cells that are joined to one for the first round.
fn wake_around(cell: Cell, ground: Terrain, layer: u32) {
    for (var moves = ground & MOVES; moves != 0u; moves &= moves - 1u) {
        wake(spot_of(destination_of(cell, firstTrailingBit(moves), extent.width), extent.width), layer, 1u);
    }
}

// The lower left cell of a tile, and its layer.
fn corner_of(tile: u32) -> vec3<u32> {
    let tiles = vec2(extent.width, extent.height) / TILE;
    let row = tile / tiles.x;
    return vec3((tile % tiles.x) * TILE, (row % tiles.y) * TILE, row / tiles.y);
}
