// Copies the roster without those who have left, so that the cost of a tick follows the number
// of people inside. The order that comes out varies, and nothing depends on it.

struct GrowingRoster {
    length: atomic<u32>,
    ids: array<u32>,
}

@group(0) @binding(0) var<storage, read> roster: Roster;
@group(0) @binding(1) var<storage, read> people: array<Person>;
@group(0) @binding(2) var<storage, read_write> pruned: GrowingRoster;

// A thread takes a run of ids, so that neighbors in the roster stay together.
@compute @workgroup_size(PEOPLE_PER_GROUP)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    let first = thread.x * PRUNE_RUN;
    var inside = 0u;
    for (var nth = 0u; nth < PRUNE_RUN && first + nth < roster.length; nth++) {
        inside |= u32(people[roster.ids[first + nth]].exit == 0u) << nth;
    }
    for (var place = atomicAdd(&pruned.length, countOneBits(inside)); inside != 0u; place++) {
        pruned.ids[place] = roster.ids[first + firstTrailingBit(inside)];
        inside &= inside - 1u;
    }
}
