// Entropy and divergence of histograms, in integers. Twin of maps/information.rs.

// Slow and straight, slow and diagonal, brisk and straight, brisk and diagonal; then standing.
// Structs name it too: naga would write an alias and the array that it stands for as two SPIR-V types.
alias Histogram = array<vec4<u32>, 5>;

fn total_of(counts: Histogram) -> u32 {
    return dot(counts[0] + counts[1] + counts[2] + counts[3] + counts[4], vec4(1u));
}

// Each bin in parts of WHOLE.
fn shares_of(counts: Histogram) -> Histogram {
    let total = max(total_of(counts), 1u);
    let excess = vec4(max(firstLeadingBit(total), 15u) - 15u);
    let scale = (WHOLE << 16u) / (total >> excess.x);
    return Histogram(
        ((counts[0] >> excess) * scale) >> vec4(16u),
        ((counts[1] >> excess) * scale) >> vec4(16u),
        ((counts[2] >> excess) * scale) >> vec4(16u),
        ((counts[3] >> excess) * scale) >> vec4(16u),
        ((counts[4] >> excess) * scale) >> vec4(16u),
    );
}

// -log2 of each share, in parts of BIT. An empty bin counts as the least share there is.
fn information(shares: vec4<u32>) -> vec4<u32> {
    let share = max(shares, vec4(1u));
    let whole = firstLeadingBit(share);
    let x = ((share * BIT) >> whole) - BIT;
    let bulge = x * (BIT - x) / BIT * (1732u - 640u * x / BIT) / BIT;
    return (15u - whole) * BIT - x - bulge;
}

fn expected(shares: vec4<u32>, of_shares: vec4<u32>) -> u32 {
    return dot(shares, information(of_shares));
}

fn entropy_of_sectors(slow: vec4<u32>, brisk: vec4<u32>) -> u32 {
    return expected(slow, slow) + expected(brisk, brisk);
}

// Eq. 1, over sectors of two neighboring directions, paired whichever way gives less.
fn entropy_of(p: Histogram) -> u32 {
    let leftward = entropy_of_sectors(p[0] + p[1], p[2] + p[3]);
    let rightward = entropy_of_sectors(p[0] + p[1].wxyz, p[2] + p[3].wxyz);
    return min((min(leftward, rightward) + expected(p[4], p[4])) / WHOLE * UNIT / MOST_ENTROPY, UNIT);
}

fn excess_information(p: vec4<u32>, q: vec4<u32>, trust: u32) -> i32 {
    return i32(expected(p, (p * (UNIT - trust) + q * trust) / UNIT)) - i32(expected(p, p));
}

// Eq. 2: D(p || q), where q counts with the weight `trust` and p stands in for the rest.
fn divergence_of(p: Histogram, q: Histogram, trust: u32) -> u32 {
    let sum = excess_information(p[0], q[0], trust) + excess_information(p[1], q[1], trust)
        + excess_information(p[2], q[2], trust) + excess_information(p[3], q[3], trust)
        + excess_information(p[4], q[4], trust);
    return min(u32(max(sum, 0)) / WHOLE * UNIT / MOST_DIVERGENCE, UNIT);
}

// How far a sample of so many people, in parts of PERSON, is believed.
fn trust_in(people: u32) -> u32 {
    let sixteenths = min(people / (PERSON / 16u), 256u);
    return UNIT * sixteenths * sixteenths / (sixteenths * sixteenths + 64u * 64u);
}
