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

// The square roots of a * b, rounded down, for factors of up to 2^21. The float is only a first guess,
// which is within 1 on any device. The low word of the exact product then settles it.
fn roots_of_products(a: vec4<u32>, b: vec4<u32>) -> vec4<u32> {
    let guess = vec4<i32>(sqrt(vec4<f32>(vec4<i32>(a)) * vec4<f32>(vec4<i32>(b))));
    let rest = bitcast<vec4<i32>>(a * b - vec4<u32>(guess) * vec4<u32>(guess));
    return vec4<u32>(guess - vec4<i32>(rest < vec4(0)) + vec4<i32>(rest > 2 * guess));
}

// Rounds toward zero. GPUs do not agree on dividing negative numbers.
fn divide(value: i32, divisor: u32) -> i32 {
    return sign(value) * i32(u32(abs(value)) / divisor);
}

fn add(sum: Sum, term: i32) -> Sum {
    let low = sum.low + bitcast<u32>(term);
    return Sum(low, sum.high + u32(low < sum.low) - u32(term < 0));
}

// Two small numbers in one word. Sums of such words are the words of the sums.
fn pack_halves(vector: vec2<i32>) -> i32 {
    return vector.x + vector.y * 0x10000;
}

fn unpack_halves(word: i32) -> vec2<i32> {
    return vec2(bitcast<i32>(bitcast<u32>(word) << 16u), word + 0x8000) >> vec2(16u);
}
