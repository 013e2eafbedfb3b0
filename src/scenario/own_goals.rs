//! Checks a crowd's own `goals`.

use glam::DVec2;

use super::format;
use super::mistake::{Checked, Key};
use super::outline::coordinates;
use super::quantity::SPEEDS;
use super::spec::{AgentGoal, Target};
use crate::limits;

pub fn read_all(written: &format::Crowd, crowd: &Key) -> Checked<Vec<AgentGoal>> {
    let (key, habits) = (crowd.field("goals"), written.habits());
    if written.goals.len() > limits::STOPS {
        return Err(key.mistake(format!("too many goals: the limit is {}", limits::STOPS)));
    }
    let has_route = habits.exit.is_some()
        || !habits.via.is_empty()
        || written.follows.is_some()
        || habits.group_size.is_some();
    if has_route && !written.goals.is_empty() {
        return Err(key.mistake(
            "people with goals of their own take no `exit`, `via`, `follows` or `group_size`",
        ));
    }
    let mut own_goals: Vec<AgentGoal> = (written.goals.iter().enumerate())
        .map(|(index, goal)| read(goal, &key.item(index)))
        .collect::<Checked<_>>()?;
    // Only reaching the last goal takes someone out.
    own_goals.last_mut().into_iter().for_each(|last| last.within = f64::INFINITY);
    Ok(own_goals)
}

fn read(written: &format::Goal, key: &Key) -> Checked<AgentGoal> {
    let corners = |field, [x0, y0, x1, y1]: [f64; 4]| {
        let [one, other] =
            [[x0, y0], [x1, y1]].map(|it| coordinates(it, &key.field(field)).map(DVec2::from));
        let (one, other) = (one?, other?);
        Ok([one.min(other), one.max(other)])
    };
    let number = |field, value: Option<f64>, range, unit| {
        value.map(|it| key.field(field).within(it, range, unit)).transpose()
    };
    let place = match (written.point, written.rect, written.random) {
        (Some([x, y]), None, None) => Target::Within(corners("point", [x, y, x, y])?),
        (None, Some(rect), None) => Target::Within(corners("rect", rect)?),
        (None, None, Some(rect)) => Target::Random(corners("random", rect)?),
        (None, None, None) if written.wait.is_some() => Target::Anywhere,
        _ => return Err(key.mistake("needs one of `point`, `rect` and `random`, or just `wait`")),
    };
    Ok(AgentGoal {
        place,
        speed: number("speed", written.speed, SPEEDS, " m/s")?,
        within: number("within", written.within, 0.0..=limits::SECONDS, " s")?
            .unwrap_or(f64::INFINITY),
        wait: number("wait", written.wait, 0.0..=limits::SECONDS, " s")?.unwrap_or(0.0),
    })
}
