//! Turns a drawing into PNG or SVG.

use std::io;

use base64::Engine;
use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster};

use super::scene::{Area, CHARACTER_WIDTH, Color, Scene, Shape};

pub(super) fn png(scene: &Scene) -> io::Result<Vec<u8>> {
    let mut pixels = vec![[0; 3]; scene.width * scene.height];
    let mut paint = |x: usize, y: usize, color: Color, cover: u8| {
        if let Some(pixel) = pixels.get_mut(y * scene.width + x).filter(|_| x < scene.width) {
            let blend = |old: u8, new: u8| {
                (u32::from(old) * u32::from(255 - cover) + u32::from(new) * u32::from(cover)) / 255
            };
            *pixel = [0, 1, 2].map(|part| blend(pixel[part], color[part]) as u8);
        }
    };
    let points = |area: Area| {
        (0..area.height).flat_map(move |y| (0..area.width).map(move |x| (area.x + x, area.y + y)))
    };
    for shape in &scene.shapes {
        match shape {
            Shape::Fill(area, color) => points(*area).for_each(|(x, y)| paint(x, y, *color, 255)),
            Shape::Image(area, colors) => {
                points(*area).zip(colors).for_each(|((x, y), color)| paint(x, y, *color, 255))
            }
            Shape::Text { x, y, text, color } => {
                let glyph =
                    |character| get_raster(character, FontWeight::Regular, RasterHeight::Size16);
                for (index, glyph) in text
                    .chars()
                    .filter_map(|character| glyph(character).or_else(|| glyph('?')))
                    .enumerate()
                {
                    for (down, row) in glyph.rows().enumerate() {
                        for (across, &cover) in row.iter().enumerate() {
                            paint(x + index * CHARACTER_WIDTH + across, y + down, *color, cover);
                        }
                    }
                }
            }
        }
    }
    compress(scene.width, scene.height, &pixels)
}

fn compress(width: usize, height: usize, pixels: &[Color]) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width as u32, height as u32);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels.as_flattened())?;
    writer.finish()?;
    Ok(bytes)
}

pub(super) fn svg(Scene { width, height, shapes }: &Scene) -> io::Result<Vec<u8>> {
    let place = |Area { x, y, width, height }: &Area| {
        format!(r#"x="{x}" y="{y}" width="{width}" height="{height}""#)
    };
    let fill = |[r, g, b]: &Color| format!(r##"fill="#{r:02x}{g:02x}{b:02x}""##);
    let mut lines = vec![format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="monospace" font-size="11.6">"#
    )];
    for shape in shapes {
        lines.push(match shape {
            Shape::Fill(area, color) => format!("<rect {} {}/>", place(area), fill(color)),
            Shape::Image(area, colors) => {
                let data = base64::engine::general_purpose::STANDARD.encode(compress(
                    area.width,
                    area.height,
                    colors,
                )?);
                format!(r#"<image {} xlink:href="data:image/png;base64,{data}"/>"#, place(area))
            }
            Shape::Text { x, y, text, color } => {
                let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
                format!(r#"<text x="{x}" y="{}" {}>{text}</text>"#, y + 12, fill(color))
            }
        });
    }
    lines.push("</svg>\n".into());
    Ok(lines.join("\n").into_bytes())
}
