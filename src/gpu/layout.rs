//! Structs that Rust and WGSL both use. They are declared once, in Rust, and their WGSL is
//! generated from that.

use std::fmt::Write;

use glam::{UVec2, Vec2};

/// A type as WGSL knows it.
#[derive(Clone, Copy)]
pub enum Layout {
    /// `u32`, `i32` or `f32`.
    Scalar(&'static str),
    /// Another name for `u32`.
    Alias(&'static str),
    /// A vector or an array.
    List {
        name: &'static str,
        item: &'static Layout,
        count: usize,
    },
    Struct {
        name: &'static str,
        bytes: usize,
        fields: &'static [Field],
    },
}

pub struct Field {
    pub name: &'static str,
    pub offset: usize,
    pub layout: Layout,
    pub is_atomic: bool,
}

/// A type that can go into a buffer.
pub trait Shared: bytemuck::Pod {
    const LAYOUT: Layout;
}

macro_rules! scalars {
    ($($name:ty),*) => {
        $(impl Shared for $name {
            const LAYOUT: Layout = Layout::Scalar(stringify!($name));
        })*
    };
}
scalars!(u32, i32, f32);

macro_rules! lists {
    ($($rust:ty = $count:literal of $item:ty, $name:literal;)*) => {
        $(impl Shared for $rust {
            const LAYOUT: Layout = Layout::List { name: $name, item: &<$item>::LAYOUT, count: $count };
        })*
    };
}
lists! {
    Vec2 = 2 of f32, "vec2<f32>";
    [f32; 2] = 2 of f32, "vec2<f32>";
    [f32; 4] = 4 of f32, "vec4<f32>";
    UVec2 = 2 of u32, "vec2<u32>";
    [u32; 5] = 5 of u32, "array<u32, 5>";
    [i32; 15] = 15 of i32, "array<i32, 15>";
    [u32; 20] = 20 of u32, "Histogram";
}

/// Declares a `u32` with a meaning of its own, which WGSL gets as an alias.
macro_rules! shared_word {
    ($(#[$attribute:meta])* pub struct $name:ident($visibility:vis u32);) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(bytemuck::Pod, bytemuck::Zeroable, serde::Serialize, serde::Deserialize)]
        #[repr(transparent)]
        pub struct $name($visibility u32);

        impl $crate::gpu::Shared for $name {
            const LAYOUT: $crate::gpu::Layout = $crate::gpu::Layout::Alias(stringify!($name));
        }
    };
}
pub(crate) use shared_word;

/// Declares a struct that WGSL gets too. Where fields are marked `as atomic`, WGSL also gets a
/// struct whose name starts with `Atomic`, and in which those are atomics.
macro_rules! shared_struct {
    (@is_atomic atomic) => { true };
    (@is_atomic) => { false };
    (
        $(#[$attribute:meta])*
        pub struct $name:ident {
            $($(#[$doc:meta])* pub $field:ident: $type:ty $(as $atomic:ident)?,)*
        }
    ) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq)]
        #[derive(bytemuck::Pod, bytemuck::Zeroable, serde::Serialize, serde::Deserialize)]
        #[repr(C)]
        pub struct $name {
            $($(#[$doc])* pub $field: $type,)*
        }

        impl $crate::gpu::Shared for $name {
            const LAYOUT: $crate::gpu::Layout = $crate::gpu::Layout::Struct {
                name: stringify!($name),
                bytes: size_of::<$name>(),
                fields: &[$($crate::gpu::Field {
                    name: stringify!($field),
                    offset: std::mem::offset_of!($name, $field),
                    layout: <$type as $crate::gpu::Shared>::LAYOUT,
                    is_atomic: $crate::gpu::shared_struct!(@is_atomic $($atomic)?),
                }),*],
            };
        }
    };
}
pub(crate) use shared_struct;

impl Layout {
    pub fn name(&self) -> &'static str {
        let (Self::Scalar(name)
        | Self::Alias(name)
        | Self::List { name, .. }
        | Self::Struct { name, .. }) = self;
        name
    }

    /// The WGSL that `source` needs of this type: its declaration if it names the type, and if it
    /// calls `load_` with the name in snake case, a function that reads an item of a table of
    /// these with `word_at`. `declared` keeps any type from being declared twice.
    pub(super) fn wgsl_for(&self, source: &str, declared: &mut Vec<&'static str>) -> String {
        let (name, mut wgsl) = (self.name(), String::new());
        let loader = format!("load{}", snake_case(name));
        if let (Self::Struct { bytes, .. }, true) = (self, source.contains(&format!("{loader}("))) {
            wgsl = format!(
                "fn {loader}(table: u32, index: u32) -> {name} {{\n    \
                 let at = table + {}u * index;\n    return {};\n}}\n",
                bytes / 4,
                self.load(0)
            );
        }
        if !wgsl.is_empty() || source.contains(name) {
            self.declare(declared, &mut wgsl);
        }
        wgsl
    }

    fn declare(&self, declared: &mut Vec<&'static str>, wgsl: &mut String) {
        if declared.contains(&self.name()) {
            return;
        }
        declared.push(self.name());
        match *self {
            Self::Scalar(_) | Self::List { .. } => {}
            Self::Alias(name) => *wgsl += &format!("alias {name} = u32;\n"),
            Self::Struct { name, fields, .. } => {
                fields.iter().for_each(|field| field.layout.declare(declared, wgsl));
                *wgsl += &declaration(name, fields, false);
                if fields.iter().any(|field| field.is_atomic) {
                    *wgsl += &declaration(&format!("Atomic{name}"), fields, true);
                }
            }
        }
    }

    /// An expression that reads one of these, starting so many words after `at`. The compiler
    /// drops the loads of fields that are not used.
    fn load(&self, word: usize) -> String {
        let parts: Vec<String> = match *self {
            Self::Scalar("u32") | Self::Alias(_) => return format!("word_at(at + {word}u)"),
            Self::Scalar(name) => return format!("bitcast<{name}>(word_at(at + {word}u))"),
            Self::List { item, count, .. } => (0..count).map(|nth| item.load(word + nth)).collect(),
            Self::Struct { fields, .. } => {
                fields.iter().map(|it| it.layout.load(word + it.offset / 4)).collect()
            }
        };
        format!("{}({})", self.name(), parts.join(", "))
    }
}

fn declaration(name: &str, fields: &[Field], with_atomics: bool) -> String {
    let mut wgsl = format!("struct {name} {{\n");
    for Field { name, layout, is_atomic, .. } in fields {
        let (open, close) = if with_atomics && *is_atomic { ("atomic<", ">") } else { ("", "") };
        let _ = writeln!(wgsl, "    {name}: {open}{}{close},", layout.name());
    }
    wgsl + "}\n"
}

/// With an underscore in front.
fn snake_case(name: &str) -> String {
    let letter = |it: char| it.is_uppercase().then_some('_').into_iter().chain(it.to_lowercase());
    name.chars().flat_map(letter).collect()
}
