//! Checks a name, or several names with shares that add up to 1.

use super::format::Shares;
use super::mistake::{Checked, Key};
use super::reading::Plain;
use super::spec::Label;

/// What each name stands for, by `find`, and its share.
pub fn read<T>(
    written: &Shares,
    key: &Key,
    mut find: impl FnMut(&str, &Key) -> Checked<T>,
) -> Checked<Vec<(T, f64)>> {
    let table = match written {
        Plain::Value(name) => return Ok(vec![(find(name, key)?, 1.0)]),
        Plain::Table(table) => table,
    };
    let mut shares = Vec::new();
    for (name, &share) in table {
        let key = key.field(name);
        shares.push((find(name, &key)?, key.within(share, 0.0..=1.0, "")?));
    }
    // Thirds written as 0.33 are close enough.
    let sum = shares.iter().fold(0.0, |sum, (_, share)| sum + share);
    if (sum - 1.0).abs() > 0.021 {
        return Err(key.mistake(format!("the shares add up to {sum:.3}, not to 1")));
    }
    Ok(shares.into_iter().map(|(item, share)| (item, share / sum)).collect())
}

/// The indices of items that may name each other, each after those that it names. Items that go round in
/// a circle come last, and then find their names unknown.
pub fn in_order_of_use<'a>(
    labels: &[Label],
    names_in: impl Fn(usize) -> &'a [Shares],
) -> Vec<usize> {
    let (mut pending, mut order) = (Vec::from_iter(0..labels.len()), Vec::new());
    let names = |user: usize, other: usize| {
        let name = &labels[other].name;
        names_in(user).iter().any(|it| match it {
            Plain::Value(lone) => lone == name,
            Plain::Table(table) => table.contains_key(name),
        })
    };
    while !pending.is_empty() {
        let is_ready = |&it: &usize| !pending.iter().any(|&other| other != it && names(it, other));
        order.push(pending.remove(pending.iter().position(is_ready).unwrap_or(0)));
    }
    order
}
