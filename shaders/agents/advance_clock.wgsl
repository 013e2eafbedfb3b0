// Starts a tick, unless nobody is left who can get out.

@group(0) @binding(0) var<uniform> rules: Rules;
@group(0) @binding(1) var<storage, read_write> clock: Clock;
@group(0) @binding(2) var<storage, read_write> turn_dispatch: DispatchArgs;

@compute @workgroup_size(1)
fn main() {
    clock.ticks += 1u;
    clock.running = u32(atomicLoad(&agenda.counters.walking) > 0u);
    clock.now += clock.running * rules.tick;
    turn_dispatch = DispatchArgs(0u, 1u, 1u, 0u);
}
