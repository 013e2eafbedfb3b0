// On a whole second, notes the count of each opening. Twin of `note_peaks` in passages/cpu.rs.

@group(0) @binding(5) var<storage, read_write> passages: array<PassageTally>;

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    if thread.x < rules.openings * clock.running {
        let tally = &passages[thread.x];
        let oldest = clock.now / SECOND % PEAK_SECONDS;
        (*tally).most = max((*tally).most, (*tally).count - (*tally).history[oldest]);
        (*tally).history[oldest] = (*tally).count;
    }
}
