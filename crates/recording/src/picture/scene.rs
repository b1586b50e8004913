//! A drawing, before it is given a file format.

pub(super) type Color = [u8; 3];

/// Text is set in a fixed-width font of this size.
pub(super) const CHARACTER_WIDTH: usize = 7;
pub(super) const LINE_HEIGHT: usize = 16;

#[derive(Clone, Copy)]
pub(super) struct Area {
    pub x: usize,
    pub y: usize,
    pub width: usize,
    pub height: usize,
}

pub(super) enum Shape {
    Fill(Area, Color),
    /// One pixel for each point of the area, in rows from the top.
    Image(Area, Vec<Color>),
    /// Printable text, placed by its top left corner.
    Text {
        x: usize,
        y: usize,
        text: String,
        color: Color,
    },
}

pub(super) struct Scene {
    pub width: usize,
    pub height: usize,
    /// Later shapes cover earlier ones.
    pub shapes: Vec<Shape>,
}

impl Scene {
    pub fn fill(&mut self, x: usize, y: usize, width: usize, height: usize, color: Color) {
        self.shapes.push(Shape::Fill(Area { x, y, width, height }, color));
    }

    pub fn text(&mut self, x: usize, y: usize, text: impl Into<String>, color: Color) {
        self.shapes.push(Shape::Text { x, y, text: text.into(), color });
    }
}

pub(super) fn text_width(text: &str) -> usize {
    text.chars().count() * CHARACTER_WIDTH
}
