// Integer arithmetic that WGSL lacks. Twin of src/model/math.rs.

// Rounded down.
fn square_root(square: u32) -> u32 {
    var root = 0u;
    for (var bit = 1u << 15u; bit != 0u; bit >>= 1u) {
        let guess = root | bit;
        root = select(root, guess, guess * guess <= square);
    }
    return root;
}

// Rounds toward zero. GPUs do not agree on dividing negative numbers.
fn divide(value: i32, divisor: u32) -> i32 {
    return sign(value) * i32(u32(abs(value)) / divisor);
}

fn add(sum: Sum, term: i32) -> Sum {
    let low = sum.low + bitcast<u32>(term);
    return Sum(low, sum.high + u32(low < sum.low) - u32(term < 0));
}
