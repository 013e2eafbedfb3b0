use std::path::Path;

use super::frames::Frames;
use super::{Case, offset_of};

#[test]
#[ignore = "needs THRONG_DATA"]
fn real_cases_hold_their_reference_values() {
    let folder =
        Path::new(&std::env::var_os("THRONG_DATA").expect("needs THRONG_DATA")).join("fds");
    let table = std::fs::read_to_string(folder.join("REFERENCE.tsv")).unwrap();
    let rows = Vec::from_iter(table.lines().skip(1).map(|it| Vec::from_iter(it.split('\t'))));
    assert_eq!(rows.len(), 10);
    for row in rows {
        let files = folder.join(row[0]).read_dir().unwrap().map(|it| it.unwrap().path());
        let case =
            Case::read(&files.into_iter().find(|it| it.extension().unwrap() == "smv").unwrap())
                .unwrap();
        let slice = case.slices.iter().find(|it| it.path.ends_with(row[1])).unwrap();
        assert_eq!(
            (&*slice.quantity, &*slice.unit, slice.is_centered),
            (row[2], row[3], row[4] == "cell")
        );

        let [x, y, z, time, expected] = [5, 6, 7, 8, 9].map(|it| row[it].parse::<f64>().unwrap());
        let is_near =
            |found: f64, wanted: f64| (found - wanted).abs() <= 1e-5 * wanted.abs().max(1.0);
        let (axes, frames) = (case.axes(slice), Frames::open(slice).unwrap());
        let index = |axis: usize, wanted| {
            axes[axis].points.iter().position(|&it| is_near(it, wanted)).unwrap()
        };
        let offset = offset_of(&axes, [index(0, x), index(1, y), index(2, z)]);
        let frame = frames.times.iter().position(|&it| is_near(it.into(), time)).unwrap();
        let found = frames.read(frame, offset..offset + 1).unwrap()[0];
        assert!(is_near(found.into(), expected), "{found} in {row:?}");
    }
}
