// Starts a tick, unless nobody is left who can get out.

@group(0) @binding(0) var<uniform> rules: Rules;
@group(0) @binding(1) var<storage, read_write> clock: Clock;
@group(0) @binding(2) var<storage, read_write> roll_call: RollCall;
@group(0) @binding(3) var<storage, read> walking: u32;

@compute @workgroup_size(1)
fn main() {
    clock.beats += 1u;
    clock.running = u32(walking > 0u);
    clock.now += clock.running * rules.tick;
    roll_call = RollCall(0u, 1u, 1u, 0u);
}
