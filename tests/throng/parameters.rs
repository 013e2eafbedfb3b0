//! Parameters, and the formulas that use them.

use crate::helpers::{Desk, run};

fn room(parameters: &str, count: &str) -> String {
    format!(
        "floors = [{{ walkable = {{ rect = [0, 0, 10, 8] }} }}]
         exits = [{{ name = '$n', area = {{ rect = [9, 0, 10, 2] }} }}]
         crowds = [{{ area = {{ rect = [0, 0, 8, 8] }}, count = {count} }}]
         {parameters}"
    )
}

#[test]
fn a_formula_gives_what_its_number_would() {
    for (formula, number) in [
        ("$n", 30),
        ("2 + $n * 2 - 4 / 2", 60),
        ("-(2 - $n) - 8 - 10", 10),
        ("$half*0.2*10", 30),
        ("round($n / 4) + min($n, 3) * max(1, sqrt($n + 6))", 26),
    ] {
        let found = run(&room("parameters = { n = 30, half = '$n / 2' }", &format!("'{formula}'")));
        assert_eq!(found.state_hash, run(&room("", &number.to_string())).state_hash, "{formula}");
        assert_eq!(found.exits[0].name, "$n");
    }
}

#[test]
fn a_doors_width_is_one_value_to_set() {
    for width in [0.9, 1.37, 3.0] {
        let found =
            Desk::new().throng(&format!("check gate --json --set width={width}")).exits(0).json();
        assert_eq!(found["openings"][0]["width_m"], width);
    }
}

#[test]
fn a_mistake_in_a_formula_is_placed_and_explained() {
    let nested = format!("{}$n", "(".repeat(100));
    for (formula, words) in [
        ("$nn", "did you mean `n`?"),
        ("$n +", "needs a number or a $name at its end"),
        ("($n", "needs `)`"),
        ("$n 2", "needs one of + - * / before `2`"),
        ("$n / 0", "divides by zero"),
        ("sqrt(-$n)", "has no value"),
        ("$n * n", "lacks the $"),
        ("sin($n)", "unknown function"),
        ("$n / 4", "whole number"),
        (&nested, "nested"),
    ] {
        Desk::with_plan(room("parameters.n = 30", &format!("'{formula}'")))
            .throng("check plan.toml")
            .exits(2)
            .says("plan.toml:3:")
            .says(words);
    }
    Desk::with_plan(room("", "'$n'")).throng("check plan.toml").exits(2).says("[parameters]");
    Desk::with_plan(room("parameters.n = 30", "5"))
        .throng("check plan.toml")
        .exits(0)
        .says("is not used");
    Desk::new()
        .throng("check gate --set parameters.widht=3")
        .exits(2)
        .says("did you mean `width`?");
}
