//! SteerSuite's test cases.

use crate::helpers::{Desk, assert_near};

pub const CASE: &str = r#"<!-- Some files have a comment first. -->
<?xml version="1.0" encoding="UTF-8"?>
<SteerBenchTestCase xmlns="http://www.magix.ucla.edu/steerbench">
  <header><name>detour</name>
    <worldBounds><xmin>-20</xmin><xmax>20</xmax><ymin>0</ymin><ymax>0</ymax><zmin>-10</zmin><zmax>10</zmax></worldBounds>
  </header>
  <obstacle><xmin>-1</xmin><xmax>1</xmax><ymin>0</ymin><ymax>1</ymax><zmin>-10</zmin><zmax>5</zmax></obstacle>
  <circleObstacle><radius>1</radius><height>1</height><position><x>15</x><y>0</y><z>-5</z></position></circleObstacle>
  <orientedBoxObstacle><thetaY>30</thetaY><size><x>4</x><y>1</y><z>1</z></size><position><x>10</x><y>0</y><z>-6</z></position></orientedBoxObstacle>
  <polygonObstacle>
    <vertex><x>-18</x><y>0</y><z>6</z></vertex><vertex><x>-16</x><y>0</y><z>6</z></vertex><vertex><x>-16</x><y>0</y><z>8</z></vertex>
  </polygonObstacle>
  <agent><name>A</name>
    <initialConditions><radius>0.5</radius><position><x>-13</x><y>0</y><z>0</z></position>
      <direction><x>1</x><y>0</y><z>0</z></direction><speed>0</speed></initialConditions>
    <goalSequence>
      <seekStaticTarget><targetLocation><x>13</x><y>0</y><z>0</z></targetLocation><desiredSpeed>1.3</desiredSpeed><timeDuration>1000</timeDuration></seekStaticTarget>
      <idle><desiredSpeed>1.3</desiredSpeed><timeDuration>3</timeDuration></idle>
    </goalSequence>
  </agent>
  <agentRegion><numAgents>3</numAgents>
    <regionBounds><xmin>-19</xmin><xmax>-15</xmax><ymin>0</ymin><ymax>0</ymax><zmin>-9</zmin><zmax>-4</zmax></regionBounds>
    <initialConditions><radius>0.5</radius><direction><random>true</random></direction><speed>0</speed></initialConditions>
    <goalSequence><seekAxisAlignedBoxRegion>
      <goalRegionBounds><xmin>-9</xmin><xmax>-7</xmax><ymin>0</ymin><ymax>0</ymax><zmin>-10</zmin><zmax>-3</zmax></goalRegionBounds>
      <desiredSpeed>1</desiredSpeed><timeDuration>1000</timeDuration>
    </seekAxisAlignedBoxRegion></goalSequence>
  </agentRegion>
</SteerBenchTestCase>
"#;

#[test]
fn a_test_case_runs_as_it_is_and_as_the_scenario_that_it_imports_to() {
    let desk = Desk::new().with("case.xml", CASE);
    let obstacles = 2.0 * 15.0 + std::f64::consts::PI + 4.0 + 2.0;
    let found = desk.throng("check case.xml --json").exits(0).json();
    assert_near(found["walkable_area_m2"].as_f64(), 800.0 - obstacles, 1.0);

    // Around the wall by its two corners, and then three seconds of idling.
    let meters = 2.0 * 12f64.hypot(5.5) + 2.0;
    assert_near(found["crowds"]["A"]["longest_route_m"].as_f64(), meters, 0.8);
    let direct = desk.throng("run case.xml --backend cpu --json").exits(0).json();
    assert_near(direct["evacuation_time_s"].as_f64(), meters / 1.3 + 3.0, 1.0);
    assert_eq!((&direct["evacuated"], &direct["collisions"]), (&4.into(), &0.into()));

    desk.throng("import case.xml -o case.toml").exits(0);
    assert_eq!(
        desk.throng("run case.toml --backend cpu --json").json()["state_hash"],
        direct["state_hash"]
    );
}

#[test]
fn what_cannot_be_read_is_named_with_its_line() {
    let deep = "<a>".repeat(100_000);
    for (text, words) in [
        (
            CASE.replace("idle>", "fleeStaticTarget>"),
            "line 18: the goal type `fleeStaticTarget` is not supported",
        ),
        (CASE.replace("polygonObstacle>", "door>"), "line 10: the element `door` is not supported"),
        (CASE.replace("<x>-13<", "<x>-1,3<"), "line 14: <x> is `-1,3`, which is not a number"),
        (CASE.replace("<radius>1</radius>", ""), "line 8: <circleObstacle> has no <radius>"),
        (CASE[..900].to_owned(), "ends too early"),
        ("<svg/>".to_owned(), "SteerSuite"),
        (deep, "nested more than 16 deep"),
    ] {
        Desk::new().with("case.xml", text).throng("run case.xml").exits(2).says(words);
    }
}

#[test]
fn a_goal_can_be_random_and_an_element_that_is_not_read_is_listed() {
    let import = |text: String| {
        let desk = Desk::new().with("case.xml", text);
        desk.throng("import case.xml -o case.toml").exits(0);
        desk.read("case.toml")
    };
    let plain = import(CASE.into());
    assert!(!plain.contains("is not read") && !plain.contains("random ="));
    assert!(
        import(CASE.replace("</targetLocation>", "</targetLocation><random>true</random>"))
            .contains("random = [-20, -10, 20, 10]")
    );
    for parent in
        ["header", "circleObstacle", "initialConditions", "seekStaticTarget", "agentRegion"]
    {
        let changed = CASE.replace(&format!("<{parent}>"), &format!("<{parent}><mass>2</mass>"));
        assert!(import(changed).contains(&format!("`{parent}/mass`")), "{parent}");
    }
}
