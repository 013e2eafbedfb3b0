//! Edits scenarios as people write them, and reads what was written.

use std::path::Path;
use std::time::Duration;

use glam::DVec2;

use super::Document;
use super::edit::Edit;
use super::figure::{Figure, FigureId, Kind};
use super::form::Form;
use super::text::comments;
use crate::error::Result;
use crate::scenario::{Scenario, builtin};

const SECTIONS: &str = "# The hall.
[[floors]] # Ground.
# Its outline.
walkable = { rect = [0, 0, 20, 10] }
obstacles.rect = [9, 0, 10, 1] # A kiosk.

# The ways out.
[[exits]]
area = { rect = [0, 0, 1, 1] } # West.

[[exits]]
# East.
area.rect = [19, 0, 20, 1]

[crowds]
area = [{ rect = [2, 2, 8, 8] }]
density = 0.5 # Tickets sold.
exit = 'exit-2'
# The end.
";

const INLINE: &str = "floors = { walkable = { rect = [0, 0, 20, 10] }, obstacles = [{ rect = [9, 0, 10, 1] }] } # Ground.
exits = [
  # The ways out.
  { area = { rect = [0, 0, 1, 1] } }, # West.
  { area = { rect = [19, 0, 20, 1] } } # East.
]
crowds = [{ area = { rect = [2, 2, 8, 8] }, count = 18, exit = 'exit-2' }]
";

fn open(path: &Path) -> Document {
    Document::new(Scenario::open_to_edit(path, &[]).unwrap(), path)
}

fn of_text(text: &str) -> Document {
    Document::new(Scenario::from_toml(text).unwrap(), "scenario".as_ref())
}

fn id(kind: Kind, name: &str) -> FigureId {
    FigureId { kind, name: name.to_owned(), nth: 0 }
}

fn square(x: f64, y: f64) -> Form {
    Form::between(DVec2::new(x, y), DVec2::new(x + 1.5, y + 1.0))
}

fn path(x: f64, y: f64) -> Form {
    Form::Path(vec![DVec2::new(x, y), DVec2::new(x + 0.5, y + 2.0)])
}

impl Document {
    fn edit(&mut self, edit: Edit) -> Result<Option<FigureId>> {
        let revision = self.edited(edit, 2.5)?;
        let added = revision.added.clone();
        self.adopt(revision);
        Ok(added)
    }

    fn figure(&self, id: &FigureId) -> &Figure {
        self.figures.iter().find(|it| it.id == *id).unwrap()
    }

    #[track_caller]
    fn keeps_the_comments_of(&self, original: &str) {
        let text = self.scenario.own_text();
        let kept = Vec::from_iter(comments(text));
        assert!(comments(original).all(|it| kept.contains(&it)), "{text}");
    }
}

#[test]
fn every_kind_of_figure_is_drawn_moved_and_deleted_in_any_style_of_file_and_undone() {
    let turned =
        Form::Rectangle([[12.0, 4.0], [15.0, 8.0], [14.2, 8.6], [11.2, 4.6]].map(DVec2::from));
    let drawn = [
        (Kind::Exit, square(3.0, 9.0)),
        (Kind::Exit, turned),
        (Kind::Crowd, square(11.0, 2.0)),
        (Kind::Area, Form::Polygon([[1.0, 1.0], [5.0, 1.0], [1.0, 4.0]].map(DVec2::from).into())),
        (Kind::Door, path(16.0, 2.0)),
        (Kind::Line, path(17.0, 2.0)),
        (Kind::Barrier, path(9.0, 4.0)),
        (Kind::Hazard, Form::Circle(DVec2::new(10.0, 7.0), 0.8)),
    ];
    for original in
        [SECTIONS, INLINE, "extends = 'two-doors' # Built in.\n", builtin::text("tower").unwrap()]
    {
        let mut document = of_text(original);
        let digest = document.scenario.spec().digest();
        let floor = document.scenario.spec().floors.len() - 1;
        for (kind, form) in drawn.clone() {
            let id = document.edit(Edit::Draw(kind, floor, form.clone())).unwrap().unwrap();
            assert_eq!((&document.figure(&id).form, document.figure(&id).floor), (&form, floor));
            let moved = form.moved(DVec2::new(0.25, -0.5));
            document.edit(Edit::Reshape(id.clone(), moved.clone())).unwrap();
            let handles = document.figure(&id).form.handles().into_iter().zip(moved.handles());
            assert!(handles.into_iter().all(|(a, b)| a.distance(b) < 1e-4));
            assert_ne!(document.scenario.spec().digest(), digest);
            document.edit(Edit::Delete(id)).unwrap();
            assert_eq!(
                document.scenario.spec().digest(),
                digest,
                "{}",
                document.scenario.own_text()
            );
            document.keeps_the_comments_of(original);
        }
        let last = document.scenario.own_text().to_owned();
        while let Some(revision) = document.undone() {
            document.adopt(revision.unwrap());
        }
        assert_eq!(
            (document.scenario.own_text(), document.depths()),
            (original, [0, 3 * drawn.len()])
        );
        while let Some(revision) = document.redone() {
            document.adopt(revision.unwrap());
        }
        assert_eq!(document.scenario.own_text(), last);
    }
}

#[test]
fn only_the_lines_of_what_changed_are_written_anew() {
    let mut document = of_text(INLINE);
    document.edit(Edit::Draw(Kind::Exit, 0, square(3.0, 9.0))).unwrap();
    let new = "20, 1] } }, # East.\n  { name = \"exit-3\", area = { rect = [3, 9, 4.5, 10] } },\n]";
    assert_eq!(document.scenario.own_text(), INLINE.replace("20, 1] } } # East.\n]", new));

    let mut document = of_text(SECTIONS);
    document.edit(Edit::Reshape(id(Kind::Exit, "exit-1"), square(0.0, 4.0))).unwrap();
    assert_eq!(document.scenario.own_text(), SECTIONS.replace("[0, 0, 1, 1]", "[0, 4, 1.5, 5]"));
}

#[test]
fn deleting_an_exit_takes_its_actions_along_and_leaves_the_others_their_names() {
    for original in [SECTIONS, INLINE] {
        let mut document = of_text(original);
        for name in ["exit-1", "exit-2"] {
            document.edit(Edit::Act("close_exit", name.into())).unwrap();
        }
        document.edit(Edit::Set(id(Kind::Crowd, "crowd-1"), "count", 7.into())).unwrap();
        document.edit(Edit::Delete(id(Kind::Exit, "exit-1"))).unwrap();
        document.edit(Edit::Delete(id(Kind::Barrier, "ground"))).unwrap();
        let spec = document.scenario.spec();
        assert_eq!(
            (&spec.exits[0].place.label.name[..], spec.exits.len(), spec.actions.len()),
            ("exit-2", 1, 1)
        );
        assert_eq!(crate::world::World::new(&document.scenario).unwrap().people.len(), 7);
        document.keeps_the_comments_of(original);
        // The crowd makes for it, and an action closes it.
        document.edit(Edit::Set(id(Kind::Exit, "exit-2"), "name", "east".into())).unwrap();
        let refusal = document.edit(Edit::Delete(id(Kind::Exit, "east")));
        assert!(refusal.unwrap_err().to_string().contains("unknown exit `east`"));
    }
}

#[test]
fn what_a_formula_a_repeat_or_an_override_gives_is_not_changed_behind_their_back() {
    let text = "parameters.w = 2
        floors = [{ walkable = { rect = [0, 0, 20, 10] } }]
        exits = [{ name = 'gate', area = { rect = [0, 0, 1, '$w'] } },
            { name = 'side', area = { rect = [5, 0, 6, 1] }, repeat = { count = 2, step = [4, 0] } }]
        crowds = [{ name = 'fans', area = { rect = [2, 2, 8, 8] }, count = 9 }]";
    let mut scenario = Scenario::from_toml(text).unwrap();
    scenario.set("crowds.fans.count", "20").unwrap();
    let mut document = Document::new(scenario, "scenario".as_ref());
    for (edit, cause) in [
        (Edit::Reshape(id(Kind::Exit, "gate"), square(0.0, 0.0)), "plain numbers"),
        (Edit::Delete(id(Kind::Exit, "side-2")), "`repeat`"),
        (Edit::Set(id(Kind::Crowd, "fans"), "count", 5.into()), "--set"),
    ] {
        assert!(document.edit(edit).unwrap_err().to_string().contains(cause), "{cause}");
    }
    assert_eq!(document.depths(), [0, 0]);
    document
        .edit(Edit::Reshape(id(Kind::Crowd, "fans"), Form::between(DVec2::ONE, DVec2::splat(9.0))))
        .unwrap();

    // The copies of the first exit are `exit-1-1` and `exit-1-2`.
    let mut document =
        of_text(&text.replace("name = 'gate',", "repeat = { count = 2, step = [0, 4] },"));
    assert_eq!(
        document.edit(Edit::Draw(Kind::Exit, 0, square(18.0, 0.0))).unwrap().unwrap().name,
        "exit-2"
    );
}

#[test]
fn what_is_inherited_or_read_from_a_model_is_changed_by_its_name() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("base.toml"), SECTIONS).unwrap();
    std::fs::write(folder.path().join("own.toml"), "extends = 'base.toml'").unwrap();
    let mut document = open(&folder.path().join("own.toml"));
    document.edit(Edit::Set(id(Kind::Crowd, "crowd-1"), "count", 7.into())).unwrap();
    assert_eq!(crate::world::World::new(&document.scenario).unwrap().people.len(), 7);

    let mut document = of_text("extends = 'room'");
    let exit = document.figures.iter().find(|it| it.id.kind == Kind::Exit).unwrap().id.clone();
    document.edit(Edit::Reshape(exit.clone(), square(0.0, 0.0))).unwrap();
    let renaming = document.edit(Edit::Set(exit.clone(), "name", "other".into()));
    assert!(renaming.unwrap_err().to_string().contains("another file"));
    assert_eq!(
        (&document.figure(&exit).form, document.scenario.spec().exits.len()),
        (&square(0.0, 0.0), 1)
    );
    assert!(document.edit(Edit::Delete(exit)).unwrap_err().to_string().contains("another file"));

    let mut document =
        open(&Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/tutorial/office.ifc"));
    let exits = document.scenario.spec().exits.len();
    let exit = document.figures.iter().find(|it| it.id.kind == Kind::Exit).unwrap().clone();
    document.edit(Edit::Reshape(exit.id.clone(), exit.form.moved(DVec2::X * 0.1))).unwrap();
    let barrier = document.edit(Edit::Draw(Kind::Barrier, 1, path(3.0, 3.0))).unwrap().unwrap();
    assert_eq!((document.scenario.spec().exits.len(), document.figure(&barrier).floor), (exits, 1));
    document.edit(Edit::Delete(exit.id)).unwrap();
    assert_eq!(document.scenario.spec().exits.len(), exits - 1);
}

#[test]
fn saving_keeps_line_ends_and_never_writes_over_what_another_program_has_saved() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("hall.toml");
    std::fs::write(&file, SECTIONS.replace('\n', "\r\n")).unwrap();
    let mut document = open(&file);
    let reloaded = |it: &mut Document| (0..3).find_map(|_| it.reloaded(Duration::ZERO));
    document.edit(Edit::Reshape(id(Kind::Exit, "exit-1"), square(0.0, 4.0))).unwrap();
    assert!(document.unsaved().is_some());
    let mut twin = Document::twin(open(&file).scenario, &file);
    document.save().unwrap();
    assert!(reloaded(&mut twin).is_none());
    twin.save().unwrap();
    assert_eq!(twin.path, folder.path().join("hall-2.toml"));
    let expected = SECTIONS.replace("[0, 0, 1, 1]", "[0, 4, 1.5, 5]").replace('\n', "\r\n");
    assert_eq!(std::fs::read_to_string(&file).unwrap(), expected);
    assert!(document.unsaved().is_none() && reloaded(&mut document).is_none());

    document.edit(Edit::Draw(Kind::Line, 0, path(5.0, 5.0))).unwrap();
    std::fs::write(&file, INLINE).unwrap();
    assert!(document.save().unwrap_err().to_string().contains("another program"));
    let revision = reloaded(&mut document).unwrap().unwrap();
    document.adopt(revision);
    assert_eq!(
        (document.scenario.own_text(), std::fs::read_to_string(&file).unwrap().as_str()),
        (INLINE, INLINE)
    );
    // The edit is not lost, even if the window then fails.
    let failure = document.unsaved().unwrap().rescue(crate::Error::machine("no device"));
    assert!(failure.to_string().contains("hall-unsaved-1.toml"));
    assert_eq!(open(&folder.path().join("hall-unsaved-1.toml")).scenario.spec().lines.len(), 1);
    assert_eq!(document.undone().unwrap().unwrap().scenario.spec().lines.len(), 1);
    // Nor is it lost by saving.
    assert_eq!(open(&document.save().unwrap().unwrap()).scenario.spec().lines.len(), 1);
    assert!(document.unsaved().is_none());

    let copy = |it: &mut Document| it.save_copy(0.0, "").unwrap().to_owned();
    let first = copy(&mut document);
    assert_eq!(copy(&mut document), first);
    std::fs::write(&first, SECTIONS).unwrap();
    assert_ne!(copy(&mut document), first);
    assert_eq!(std::fs::read_to_string(&first).unwrap(), SECTIONS);
}

#[test]
fn a_hazard_without_a_core_can_be_moved() {
    let hazard = "[[hazards]]\nname = 'gas'\ncenter = [15, 5]\ninner_radius = 0\nouter_radius = 3";
    let mut document = of_text(&format!("{SECTIONS}{hazard}"));
    let moved = Form::Circle(DVec2::new(12.0, 5.0), 0.0);
    document.edit(Edit::Reshape(id(Kind::Hazard, "gas"), moved)).unwrap();
    assert!(document.scenario.own_text().contains("center = [12, 5]"));
}

#[test]
fn a_rectangle_at_any_angle_stays_one_when_it_is_resized() {
    for degrees in [0.0, 17.0, 90.0, 200.0] {
        let way = crate::geometry::heading(degrees);
        let corners = crate::geometry::corners([DVec2::ZERO, DVec2::new(4.0, 1.0)]);
        let form = Form::Rectangle(corners.map(|it| way.rotate(it) + 32e6));
        let dragged = form.with_handle(2, way.rotate(DVec2::new(6.0, 2.0)) + 32e6);
        for (form, area) in [
            (dragged, 12.0),
            (form.with_dimension(0, 5.0), 5.0),
            (form.with_dimension(1, 3.0), 12.0),
        ] {
            assert!(matches!(Form::with_corners(form.handles()), Form::Rectangle(_)));
            assert!((form.area() - area).abs() < 1e-5);
        }
    }
}
