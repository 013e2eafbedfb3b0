//! Writes a scenario back as text, with the comments of the files that it came from.

use toml_edit::{DocumentMut, Item, Table};

use crate::toml_text;

/// A file that says `wanted`. It keeps what it can of `own`, and of the texts that this extends,
/// the nearest first.
pub fn text(own: &str, bases: &[String], wanted: &toml::Table) -> String {
    let parse = |text: &str| text.parse::<DocumentMut>().unwrap_or_default();
    let mut document = parse(own);
    // Often that is the first key, so the comment above it is about the whole file.
    let above_extends = document.key("extends").and_then(|key| key.leaf_decor().prefix()?.as_str());
    let heading = above_extends.unwrap_or_default().to_owned();
    bases.iter().for_each(|base| inherit(&mut document, parse(base).into_table()));
    toml_text::update(&mut document, wanted);
    let text = heading + &document.to_string();
    if text.parse::<toml::Table>().is_ok_and(|read| read == *wanted) {
        return text;
    }
    // The content matters more than the comments.
    let mut plain = DocumentMut::new();
    toml_text::update(&mut plain, wanted);
    plain.to_string()
}

/// Adds what only the base has, after the table's own.
fn inherit(own: &mut Table, mut base: Table) {
    for key in Vec::from_iter(base.iter().map(|(key, _)| key.to_owned())) {
        let Some((key, mut item)) = base.remove_entry(&key) else { continue };
        forget_positions(&mut item);
        match (own.get_mut(&key), item) {
            (None, item) => drop(own.insert_formatted(&key, item)),
            (Some(Item::Table(own)), Item::Table(base)) => inherit(own, base),
            (Some(Item::ArrayOfTables(own)), Item::ArrayOfTables(base)) => own.extend(base),
            _ => {}
        }
    }
}

/// Sections are printed by their positions, which mean nothing in another file.
fn forget_positions(item: &mut Item) {
    let tables = match item {
        Item::Table(table) => vec![table],
        Item::ArrayOfTables(tables) => tables.iter_mut().collect(),
        _ => Vec::new(),
    };
    for table in tables {
        table.set_position(None);
        table.iter_mut().for_each(|(_, item)| forget_positions(item));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scenario::{Scenario, builtin};

    fn comments(text: &str) -> impl Iterator<Item = &str> {
        text.lines().filter_map(|line| Some(&line[line.find("# ")?..]))
    }

    #[test]
    fn a_key_with_a_combining_accent_reads_back() {
        let root: toml::Table =
            "[shapes]\n\"cafe\u{301}\" = { rect = [0, 0, 1, 1] }".parse().unwrap();
        assert_eq!(text("", &[], &root).parse::<toml::Table>().unwrap(), root);
    }

    #[test]
    fn every_built_in_scenario_keeps_its_comments_through_overrides_and_actions() {
        for name in builtin::names() {
            let mut scenario = Scenario::builtin(name).unwrap();
            scenario.set("model.time_gap", "0.9").unwrap();
            let changed =
                scenario.with_action(0, 0.0, "entropy_weight", 0.3.into()).unwrap_or(scenario);
            let saved = changed.to_toml();
            for comment in comments(builtin::text(name).unwrap()) {
                assert!(saved.contains(comment), "{name} has lost {comment}");
            }
            assert_eq!(
                Scenario::from_toml(&saved).unwrap().spec().digest(),
                changed.spec().digest()
            );
        }
    }

    #[test]
    fn only_what_changed_is_written_anew() {
        let own = "# Mine.\nextends = 'base'\n\n[[crowds]]  # Guests.\nname = 'a'\ncount = 1_000 # Tickets sold.\nspeed.uniform = [1.0, 1.50]\n";
        let base =
            "\n# The hall.\n[[floors]]\nwalkable = 'hall'\n\n# Staff.\n[[crowds]]\nname = 'b'\n";
        let expected = "# Mine.\n\n[[crowds]]  # Guests.\nname = 'a'\ncount = 5 # Tickets sold.\nspeed.uniform = [1.0, 1.50]\n\
            \n# Staff.\n[[crowds]]\nname = 'b'\n\n# The hall.\n[[floors]]\nwalkable = 'hall'\n";
        assert_eq!(text(own, &[base.to_owned()], &expected.parse().unwrap()), expected);
    }
}
