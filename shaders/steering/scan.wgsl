// Turns each chunk's total into its start. It is one workgroup, in which a thread takes a run of chunks.
// It also empties the list that `summon` fills next.

@group(0) @binding(8) var<storage, read_write> summons_dispatch: DispatchArgs;

var<workgroup> totals: array<u32, GROUP_SIZE>;

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(local_invocation_index) thread: u32) {
    if thread == 0u {
        summons_dispatch = DispatchArgs(0u, 1u, 1u, 0u);
    }
    let run = (chunk_count() + GROUP_SIZE - 1u) / GROUP_SIZE;
    let end = min((thread + 1u) * run, chunk_count());
    var total = 0u;
    for (var chunk = thread * run; chunk < end; chunk++) {
        total += chunks[chunk];
    }
    totals[thread] = total;
    workgroupBarrier();

    var start = 0u;
    for (var earlier = 0u; earlier < thread; earlier++) {
        start += totals[earlier];
    }
    for (var chunk = thread * run; chunk < end; chunk++) {
        let size = chunks[chunk];
        chunks[chunk] = start;
        start += size;
    }
}
