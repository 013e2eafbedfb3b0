// The list that `summon` makes, as the slow phases read it.

@group(0) @binding(47) var<uniform> summons_dispatch: DispatchArgs;
@group(0) @binding(48) var<storage, read> summons: array<u32>;

// The id of whom a thread works for, or NOBODY.
fn summoned(thread: u32) -> u32 {
    if thread >= summons_dispatch.turns {
        return NOBODY;
    }
    return summons[thread];
}
