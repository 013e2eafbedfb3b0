//! Round numbers for axes, scales and legends.

/// The least of 1, 2 and 5 times a power of ten that is not below `value`.
pub fn round_step(value: f64) -> f64 {
    let power = 10f64.powf(value.log10().floor());
    [1.0, 2.0, 5.0]
        .map(|it| it * power)
        .into_iter()
        .find(|&step| step >= value)
        .unwrap_or(10.0 * power)
}

/// A multiple of a [`round_step`], with as many decimals as that step has.
pub fn tick_label(value: f64, step: f64) -> String {
    format!("{:.*}", (-step.log10().floor()).max(0.0) as usize, value + 0.0)
}
