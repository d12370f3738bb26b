//! Well-known text; after a zero byte, a polygon on a grid whose rings are parted by zero bytes;
//! after a byte 1, the same with arcs among the edges.
#![no_main]

use kondra_fuzz::{area, curved_ring, enclosed_area, grid_points, read};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let [1, rest @ ..] = bytes {
        let rings: Vec<_> = rest.split(|&byte| byte == 0).take(3).map(curved_ring).collect();
        read(format!("MULTICURVE ({})", rings.join(", ")).as_bytes());
        return;
    }
    let [0, rest @ ..] = bytes else {
        read(bytes);
        return;
    };
    let rings: Vec<_> = rest.split(|&byte| byte == 0).take(4).map(grid_points).collect();
    let written = |ring: &Vec<[f64; 2]>| {
        let closed = ring.iter().chain(ring.first());
        let points: Vec<_> = closed.map(|[x, y]| format!("{x} {y}")).collect();
        format!("({})", points.join(", "))
    };
    let texts: Vec<_> = rings.iter().map(written).collect();
    if let Some(model) = read(format!("POLYGON ({})", texts.join(", ")).as_bytes()) {
        let holes: f64 = rings[1..].iter().map(|ring| enclosed_area(ring)).sum();
        assert!((area(&model) + holes - enclosed_area(&rings[0])).abs() < 1e-9);
    }
});
