//! The files under `shaders/view/`, each with the parts that it builds on.

use crate::gpu::{Shader, Shared};
use crate::model::shader;
use crate::view::shader_types::{Footing, Placing, SHARED, SHARED_FLOATS, Scene, Sprite};

macro_rules! view_shader {
    ($name:literal $(, $part:literal)*) => {
        Shader {
            own_constants: SHARED,
            own_types: &[Scene::LAYOUT, Placing::LAYOUT, Footing::LAYOUT, Sprite::LAYOUT],
            floats: SHARED_FLOATS,
            ..shader!($name, "view/scene" $(, $part)*)
        }
    };
}

pub const GLIDE: Shader = view_shader!("view/glide", "steering/body");

pub const FLOOR: Shader = view_shader!("view/floor");
pub const WALLS: Shader = view_shader!("view/walls");
pub const GROUND: Shader =
    view_shader!("view/ground", "maps/patches", "fields/troughs", "view/overlay");
pub const ARROWS: Shader = view_shader!("view/arrows");
pub const DISCS: Shader = view_shader!("view/discs");
pub const SPECKS: Shader = view_shader!("view/specks");
pub const DOTS: Shader = view_shader!("view/dots");

pub const SOLIDS: Shader = view_shader!("view/solids");
pub const BUILDING: Shader =
    view_shader!("view/building", "maps/patches", "fields/troughs", "view/overlay");
pub const PAWNS: Shader = view_shader!("view/pawns");
pub const HAZE: Shader = view_shader!("view/haze");
