//! The tools, and the rail at the left that holds them.

use egui::{Button, RichText, ScrollArea, Ui, vec2};

use super::{Console, theme};
use crate::output::text::capitalized;
use crate::view::document::figure::Kind;
use crate::view::player::{Change, Status};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tool {
    Inspect,
    Draw(Kind),
    Ruler,
}

/// In the order of their keys, from 1.
pub const TOOLS: [Tool; 9] = [
    Tool::Inspect,
    Tool::Draw(Kind::Exit),
    Tool::Draw(Kind::Crowd),
    Tool::Draw(Kind::Door),
    Tool::Draw(Kind::Barrier),
    Tool::Draw(Kind::Hazard),
    Tool::Draw(Kind::Line),
    Tool::Draw(Kind::Area),
    Tool::Ruler,
];

impl Tool {
    pub fn name(self) -> String {
        match self {
            Self::Inspect => "Inspect".to_owned(),
            Self::Draw(kind) => capitalized(kind.noun()),
            Self::Ruler => "Ruler".to_owned(),
        }
    }

    pub fn usage(self) -> &'static str {
        match self {
            Self::Inspect | Self::Draw(Kind::Underlay) => "Click a person or a thing to select it",
            Self::Draw(Kind::Exit) => {
                "Drag across a doorway, or along a wall, as wide as the exit is"
            }
            Self::Draw(Kind::Crowd) => "Drag a box over where people start, or click its corners",
            Self::Draw(Kind::Door) => "Drag from jamb to jamb. A door can be closed at any moment",
            Self::Draw(Kind::Barrier) => {
                "Drag along it, or click its corners. It stands from the start"
            }
            Self::Draw(Kind::Hazard) => {
                "Click, or drag out its deadly core. People shun the outer ring. It begins now"
            }
            Self::Draw(Kind::Line) => "Drag across the way that is to be counted",
            Self::Draw(Kind::Area) => {
                "Drag a box over what is to be measured, or click its corners"
            }
            Self::Ruler => "Drag from one point to another",
        }
    }
}

impl Console {
    /// Drawing is done from above.
    pub(super) fn take_tool(&mut self, tool: Tool, status: &Status) {
        (self.tool, self.sketch) = (tool, None);
        if tool == Tool::Inspect {
            return;
        }
        self.selection = None;
        if self.own_focus(status).is_solid {
            self.set_camera(false);
        }
    }

    pub(super) fn tool_rail(&mut self, ui: &mut Ui, status: &Status) {
        let (pane, size) = (&status.panes[self.side], vec2(ui.available_width(), 24.0));
        ScrollArea::vertical().show(ui, |ui| {
            ui.spacing_mut().button_padding.x = 7.0;
            for (number, tool) in (1..).zip(TOOLS) {
                let key = RichText::new(number.to_string()).small().color(theme::FAINT);
                let button = Button::new(tool.name())
                    .right_text(key)
                    .min_size(size)
                    .selected(self.tool == tool);
                if ui.add(button).on_hover_text(tool.usage()).clicked() {
                    self.take_tool(tool, status);
                }
            }
            ui.add_space(14.0);
            for (label, hint, is_possible, change) in [
                ("Undo", "Ctrl+Z", pane.depths[0] > 0, Change::Undo),
                ("Redo", "Ctrl+Y", pane.depths[1] > 0, Change::Redo),
                (
                    "Save",
                    "To the scenario's own file, with its comments (Ctrl+S)",
                    true,
                    Change::Save,
                ),
                (
                    "Save copy",
                    "Beside it, with its overrides and its seed (S)",
                    true,
                    Change::SaveCopy,
                ),
            ] {
                let button = Button::new(label)
                    .min_size(size)
                    .selected(label == "Save" && pane.unsaved.is_some());
                if ui.add_enabled(is_possible, button).on_hover_text(hint).clicked() {
                    self.change(self.side, change);
                }
            }
        });
    }
}
