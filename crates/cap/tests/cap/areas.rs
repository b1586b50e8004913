use crate::geometry::{Area, Place};
use crate::{POLYGON, compact, flood, seeded, warns};
use meteorgram_cap::{Compact, to_xml};
use proptest::{collection::vec, prelude::*};

fn sent(shapes: &str) -> (Compact, Area) {
    let compact = compact(flood(&[(POLYGON, shapes)]));
    let area = Area::of(&to_xml(&compact.alert));
    for ring in &area.rings {
        assert!(ring.len() >= 4 && ring.first() == ring.last(), "{ring:?}");
        assert!(ring.iter().all(|it| it.0.abs() <= 90.0 && it.1.abs() <= 180.0), "{ring:?}");
        assert!(ring.windows(2).all(|side| (side[0].1 - side[1].1).abs() < 180.0), "{ring:?}");
    }
    (compact, area)
}

fn covers(compact: &Compact, (latitude, longitude): Place) -> Option<bool> {
    compact.alert.covers(format!("{latitude},{longitude}").parse().unwrap())
}

fn wrapped(longitude: f64) -> f64 {
    (longitude + 180.0).rem_euclid(360.0) - 180.0
}

#[test]
fn sloppy_polygons_give_the_shape_of_the_clean_one() {
    for sloppy in [
        "46.10,7.05 46.16,7.02 46.31,7.48 46.24,7.52",
        "\n +46.10, 7.05, 46.16,7.02,\n\t46.31,7.48 46.24,7.52 ,",
        "[[46.10,7.05],[46.16,7.02],[46.31,7.48],[46.24,7.52]]",
        "46.10,7.05,0 46.16,7.02,0 46.31,7.48,0 46.24,7.52,0",
        "46.10,-352.95 46.16,7.02 46.31,7.48 46.24,7.52</polygon><polygon> ",
    ] {
        assert_eq!(sent(&format!("<polygon>{sloppy}</polygon>")).0, sent(POLYGON).0, "{sloppy}");
    }
}

#[test]
fn an_unreadable_shape_gives_way_to_the_name() {
    for shape in [
        "<polygon>146,7 46,8 47,8</polygon>",
        "<polygon>46,7 46</polygon>",
        "<polygon>NaN,1 2,3</polygon>",
        "<circle>46,7 -1</circle>",
        "<circle>46,7</circle>",
    ] {
        let (compact, area) = sent(shape);
        assert!(warns(&compact, "unreadable") && area.outline().is_empty(), "{shape}");
        assert_eq!(covers(&compact, (0.0, 0.0)), None);
        assert_eq!(compact.alert.info.unwrap().area_name, "Lower valley");
    }
}

#[test]
fn a_station_is_outside_only_if_every_area_has_a_shape() {
    let (whole, _) = sent(POLYGON);
    assert_eq!(
        [(46.2, 7.27), (46.3, 7.05)].map(|it| covers(&whole, it)),
        [Some(true), Some(false)]
    );
    let (part, _) = sent(&format!("{POLYGON}</area><area><areaDesc>Upper valley</areaDesc>"));
    assert_eq!([(46.2, 7.27), (46.3, 7.05)].map(|it| covers(&part, it)), [Some(true), None]);
}

#[test]
fn an_area_across_the_180th_meridian_stays_small() {
    for shapes in [
        "<polygon>-16,179 -16,-179 -18,-179 -18,179 -16,179</polygon>",
        "<polygon>-16,179 -16,181 -18,181 -18,179 -16,179</polygon>",
        "<polygon>-16,179 -16,180 -18,180 -18,179</polygon><polygon>-16,-180 -16,-179 -18,-179 -18,-180</polygon>",
    ] {
        let (compact, area) = sent(shapes);
        assert!((47_000.0..56_000.0).contains(&area.square_km()), "{}", area.square_km());
        for (longitude, is_inside) in [(179.5, true), (180.0, true), (-179.5, true), (0.0, false)] {
            assert_eq!(covers(&compact, (-17.0, longitude)), Some(is_inside));
            assert_eq!(area.contains((-17.0, longitude)), is_inside);
        }
    }
}

#[test]
fn the_poles_and_the_whole_earth_are_covered() {
    for (shapes, place) in [
        ("<polygon>80,0 80,120 80,-120 80,0</polygon>", (89.0, 170.0)),
        ("<polygon>-90,-180 90,-180 90,180 -90,180 -90,-180</polygon>", (-45.0, 3.0)),
        ("<polygon>10,-180 20,-180 20,180 10,180 10,0 10,-180</polygon>", (15.0, 90.0)),
        ("<circle>-89,0 500</circle><circle>-88,9 5</circle>", (-88.0, 179.0)),
        ("<circle>0,0 1e9</circle>", (10.0, 175.0)),
    ] {
        let (compact, area) = sent(shapes);
        assert!(area.contains(place) && covers(&compact, place) == Some(true), "{shapes}");
    }
}

#[test]
fn places_far_apart_get_shapes_of_their_own() {
    let (compact, area) =
        sent(&format!("{POLYGON}<circle>40,20 10</circle><circle>50,30 0</circle>"));
    assert_eq!((area.rings.len(), area.circles.len()), (1, 2));
    assert_eq!(covers(&compact, (45.0, 18.0)), Some(false));
}

fn shape() -> impl Strategy<Value = String> {
    let longitude = prop_oneof![-180.0..180.0, 179.0..181.0];
    let corners = vec((-1.0..1.0, -1.0..1.0), 1..9);
    (-80.0..80.0, longitude, -4.0..0.9, corners).prop_map(
        |(latitude, longitude, size, corners): (f64, f64, f64, Vec<Place>)| {
            let size = 10_f64.powf(size);
            let text = |(up, east): Place| {
                format!("{:.5},{:.5} ", latitude + up * size, wrapped(longitude + east * size))
            };
            match corners[..] {
                [_] | [_, _] => format!("<circle>{}{:.2}</circle>", text((0.0, 0.0)), size * 100.0),
                _ => format!(
                    "<polygon>{}</polygon>",
                    String::from_iter(corners.into_iter().map(text))
                ),
            }
        },
    )
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn what_is_sent_covers_the_original(shapes in vec(shape(), 1..7)) {
        let (compact, area) = sent(&shapes.concat());
        for place in Area::of(&shapes.concat()).outline() {
            prop_assert!(area.contains(place), "{:?}", place);
            prop_assert_eq!(covers(&compact, (place.0, wrapped(place.1))), Some(true));
        }
    }
}
