// Clears the occupancy layer, but not the proxies that follow it.

@group(0) @binding(0) var<uniform> rules: Rules;
@group(0) @binding(1) var<storage, read_write> occupancy: array<u32>;

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) thread: vec3<u32>) {
    if thread.x < rules.cells / 32u {
        occupancy[thread.x] = 0u;
    }
}
